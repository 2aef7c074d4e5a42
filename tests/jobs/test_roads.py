"""A real OSRM server on loopback. A river runs between West and Across, with one far bridge."""

import json
import socket
import subprocess
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

import swabs_xl
from swabs_xl.places import osrm
from swabs_xl.places.legs import missing_legs
from tests.mail.servers import HOST, free_port
from tests.support import (
    BUILD,
    DISTRICT_ROWS,
    LAB_ROWS,
    program,
    rows_of,
    saved,
    small_book,
    small_problem,
    wait_until,
)

NODES = [
    (13, 76.7),
    (13, 77),
    (13.5, 77),
    (13.5, 77.1),
    (13, 77.1),
    (12.95, 77.1),
    (12, 77),
    (12, 77.1),
]
WAYS = [(1, 2, 3, 4, 5, 6), (7, 8)]  # the second is an island
BOOK = {
    "Districts": [
        DISTRICT_ROWS[0],
        [1, "West", 13, 77, 300],
        [2, "Across", 13, 77.1, 0],
        [3, "Inland", 13, 76.7, 0],
    ],
    "Labs": [
        LAB_ROWS[0],
        [1, "Near", "Across", "Govt", 13, 77.1, 400, 0],
        [2, "Next", "Across", "Govt", 12.95, 77.1, 10, 0],
        [3, "Far", "Inland", "Govt", 13, 76.7, 400, 0],
    ],
    "Parameters": [["Parameter", "Value"], ["Trip pricing", "Route"]],
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("osrm"), free_port()
    nodes = "".join(f'<node id="{k}" lat="{a}" lon="{b}"/>' for k, (a, b) in enumerate(NODES, 1))
    road = '<way id="{}">{}<tag k="highway" v="primary"/></way>'
    ways = (
        road.format(k, "".join(f'<nd ref="{n}"/>' for n in way)) for k, way in enumerate(WAYS, 1)
    )
    (folder / "map.osm").write_text(f'<osm version="0.6">{nodes}{"".join(ways)}</osm>')
    profile, quiet = (
        BUILD / "osrm/share/profiles/car.lua",
        {"cwd": folder, "stdout": subprocess.DEVNULL},
    )
    subprocess.check_call([program("osrm-extract"), "-p", profile, "map.osm"], **quiet)
    subprocess.check_call([program("osrm-contract"), "map.osrm"], **quiet)
    command = [program("osrm-routed"), "--ip", HOST, "--port", str(port), "--max-table-size", "3"]
    with subprocess.Popen([*command, "map.osrm"], **quiet) as process:

        def listens():
            with socket.socket() as probe:
                return probe.connect_ex((HOST, port)) == 0

        try:
            wait_until(listens, 30)
            yield f"http://{HOST}:{port}"
        finally:
            process.kill()


@pytest.fixture
def roads(run, server, tmp_path):
    def fetch(path=None, url=server, **sheets):
        output = tmp_path / f"{len(list(tmp_path.iterdir()))}.xlsx"
        done = run(
            "roads",
            path or saved(small_book(**BOOK | sheets), tmp_path),
            "-o",
            output,
            "--server",
            url,
        )
        done.output = output
        return done

    return fetch


def test_a_river_with_one_bridge_changes_the_plan(roads, tmp_path):
    done = roads()
    before, after = (swabs_xl.read(path) for path in (tmp_path / "day.xlsx", done.output))
    plans = [swabs_xl.solve(problem).plan.shipments for problem in (before, after)]
    assert plans == [{("1", "1"): 300}, {("1", "3"): 300}]
    assert after.km_from_districts["1", "1"] == pytest.approx(121.5, abs=0.5)
    assert (len(after.km_from_districts), set(after.km_between_labs)) == (
        6,
        {("1", "2"), ("2", "1")},
    )
    assert (done.code, "The median road is" in done.out) == (
        0,
        True,
    )


def test_rows_that_are_there_stay_and_are_not_asked_for(roads):
    own = [["From district", "To lab", "Distance (km)"], ["West", "Near", 15]]
    first = roads(Distances=own, Parameters=None)
    assert ("Added 7" in first.out, "once Trip pricing" in first.err) == (True, True)
    assert swabs_xl.read(first.output).km_from_districts["1", "1"] == 15
    again = roads(first.output, f"http://{HOST}:{free_port()}")  # where nothing listens
    assert (again.code, rows_of(again.output, "Distances")) == (
        0,
        rows_of(first.output, "Distances"),
    )


def test_an_island_and_a_point_off_the_map_are_named_and_never_written(roads):
    isle = [
        [k, name, "Inland", "Govt", 12, 77 + k / 1000, 9, 0]
        for k, name in enumerate("ABCDEFGHIJ", 5)
    ]
    done = roads(Labs=[*BOOK["Labs"], [4, "Astray", "Inland", "Govt", 15, 77, 9, 0], *isle])
    assert ("Astray is 166 km from" in done.err, "no road to A from" in done.err) == (True, True)
    assert {lab for _, lab in swabs_xl.read(done.output).km_from_districts} == {"1", "2", "3"}


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), osrm.ServerError("refused")], ids=repr)
def test_what_was_fetched_before_a_stop_is_kept_and_the_rest_follows(roads, monkeypatch, stop):
    get, asked = osrm._get, []

    def thrice(url):
        asked.append(url)
        if len(asked) > 3:
            raise stop
        return get(url)

    with monkeypatch.context() as patch:
        patch.setattr(osrm, "_get", thrice)
        stopped = roads()
    kept = len(rows_of(stopped.output, "Distances")) - 1
    assert (stopped.code, 0 < kept < 8, "To go on" in stopped.err) == (1, True, True)
    assert f"Added {8 - kept} " in roads(stopped.output).out


def test_a_silent_a_missing_and_a_wrong_server_are_named(roads, server, monkeypatch):
    monkeypatch.setattr(osrm, "_TIMEOUT_SECONDS", 0.2)
    with socket.create_server((HOST, 0)) as silent:
        url = f"http://{HOST}:{silent.getsockname()[1]}"
        assert "no answer within" in roads(url=url).err
    assert "cannot be reached" in roads(url=url).err
    assert "refused the request (HTTP 400" in roads(url=f"{server}/other").err
    assert roads(url="localhost").code == 2


def test_only_legs_that_a_trip_could_use_are_wanted_the_nearest_first():
    def wanted(problem, room=99):
        legs, are_all = missing_legs(problem, room)
        return [f"{start.name}>{end.name}" for start, end in legs], are_all

    problem = small_problem(maximum_trip=50, most_stops=1)
    assert wanted(problem) == (["Mysuru>River", "Mysuru>Sugar", "Mandya>Palace"], True)
    assert wanted(problem, 1) == (["Mysuru>River"], False)
    blocked = replace(small_problem(maximum_trip=50), blocked_routes=frozenset({("1", "2")}))
    assert wanted(blocked) == (["Mysuru>River", "Mandya>Palace"], True)


def test_samples_are_not_needed(roads):
    districts = [DISTRICT_ROWS[0], *(row[:4] for row in BOOK["Districts"][1:])]
    assert "Added 8" in roads(Districts=districts).out


@pytest.mark.parametrize(
    ("spoil", "added", "words"),
    [
        (
            lambda answer: answer["distances"][0].__setitem__(0, -42.5),
            7,
            "to Near, the server gave '-42.5'",
        ),
        (lambda answer: answer["distances"][0].__setitem__(0, 0), 7, "which that road cannot be"),
        (lambda answer: answer.update(code="NoSegment", message="No way in"), 5, "No way in"),
        (lambda answer: answer.update(distances=[]), 5, "did not give one distance for each"),
        (lambda answer: answer.pop("distances"), 5, "with no distances"),
    ],
)
def test_an_odd_answer_is_named_and_the_rest_is_fetched(roads, monkeypatch, spoil, added, words):
    get = osrm._get

    def spoilt(url):
        answer = json.loads(get(url))
        if "/77.000000,13.000000;" in url and (added != 7 or ";77.100000,13.000000" in url):
            spoil(answer)
        return json.dumps(answer).encode()

    monkeypatch.setattr(osrm, "_get", spoilt)
    done = roads()
    assert (f"Added {added} " in done.out, words in done.err, "address" in done.err) == (
        True,
        True,
        False,
    )


def test_this_pc_is_asked_without_the_proxy_and_a_busy_server_is_waited_for(monkeypatch):
    pauses, statuses = [], [429, 429, 200]

    class Busy(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(statuses.pop(0))
            self.send_header("Retry-After", "7")
            self.end_headers()
            self.wfile.write(b'{"code": "Ok", "distances": [[12000]]}')

    monkeypatch.setenv("http_proxy", f"http://{HOST}:{free_port()}")
    for name in "no_proxy", "NO_PROXY":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(osrm, "time", SimpleNamespace(sleep=pauses.append))
    with HTTPServer((HOST, 0), Busy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        (road,) = osrm.RoadServer(f"http://{HOST}:{server.server_port}").roads(
            (13, 77), [(13, 77.1)]
        )
        server.shutdown()
    assert (road.km, pauses) == (12, [7, 7])
