import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import swabs_xl
from tests.support import ROOT, figures_of, rows_of, saved, small_book, small_problem

JSON_KEYS = {
    "revised",
    "urgent_waiting",
    "estimated",
    *("status", "method", "total_cost", "testing_cost", "overload_cost", "transport_cost"),
    *("backlog_cost", "backlog", "loose_bound", "tight_bound", "lower_bound", "gap", "seconds"),
    *("output", "problems", "trip_km", "change_cost", "fairness_cost"),
    *(
        *("tested", "expected_tested", "expected_waiting", "trend", "review"),
        "waiting",
        "mean_wait",
        "oldest_wait",
        "outlook",
        "extra_capacity",
        "standing_order",
    ),
}


def test_solve_writes_a_copy_and_leaves_the_input(run, day):
    before = day.read_bytes()
    solved = run("solve", day, "--json")
    assert (solved.code, set(solved.json)) == (0, JSON_KEYS)
    assert solved.json["output"] == str(day.with_name("day-solved.xlsx"))
    assert figures_of(solved.json["output"])["Total cost"] == pytest.approx(
        solved.json["total_cost"]
    )
    assert "best cost" in solved.err
    assert day.read_bytes() == before


def test_check_prices_the_written_plans_the_same(run, day, tmp_path):
    solved = run("solve", day, "--plan-csv", tmp_path / "plan.csv", "--json").json
    for arguments in ([day, "--plan", tmp_path / "plan.csv"], [solved["output"]]):
        checked = run("check", *arguments, "--json")
        assert (checked.code, checked.json["total_cost"]) == (0, solved["total_cost"])


def test_check_points_at_each_broken_row(run, day, tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("transfer_type,source,destination,samples_transferred\n0,1,2,1500\n1,2,2,99\n")
    checked = run("check", day, "--plan", plan, "--json")
    assert (checked.code, checked.json["status"], checked.json["total_cost"]) == (
        2,
        "invalid",
        None,
    )
    assert [problem["cell"] for problem in checked.json["problems"]] == ["D2", "D2", "D3"]


def test_check_without_a_plan_checks_the_input(run, day):
    assert "3 districts and 4 labs" in run("check", day).out


def test_bad_input_lists_every_problem_and_writes_nothing(run, tmp_path):
    book = small_book(Parameters=[["Parameter", "Value"], ["Time limt", 5]])
    book["Districts"]["E2"], book["Labs"]["C3"], book["Labs"]["G4"] = -5, "Mandia", None
    failed = run("solve", saved(book, tmp_path), "--json")
    assert (failed.code, set(failed.json)) == (2, JSON_KEYS)
    assert {(problem["sheet"], problem["cell"]) for problem in failed.json["problems"]} == {
        ("Districts", "E2"),
        ("Labs", "C3"),
        ("Labs", "G4"),
        ("Parameters", "A2"),
    }
    assert [path.name for path in tmp_path.iterdir()] == ["day.xlsx"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve", "either a workbook"),
        ("solve missing.xlsx", "no file"),
        ("solve day.xlsx -o day.xlsx", "would replace"),
        ("solve day.xlsx --plan-csv day.xlsx", "would replace"),
        ("solve day.xlsx --plan-csv other.xlsx", "a workbook's name"),
        ("solve day.xlsx -o out.xlsm", "must end in .xlsx"),
        ("solve day.xlsx -o out.pdf", "End it in"),
        ("solve day.xlsx -o nowhere/out.xlsx", "no folder"),
        ("solve day.xlsx --time-limit soon", "not a number"),
        ("solve --labs labs.csv", "Give both"),
        ("new day.xlsx", "exists already"),
    ],
)
def test_a_wrong_command_is_explained(run, day, monkeypatch, arguments, words):
    monkeypatch.chdir(day.parent)
    failed = run(*arguments.split())
    assert failed.code == 2
    assert words in failed.err


def test_flags_override_the_parameters_sheet(run, tmp_path):
    day = saved(small_book(Parameters=[["Parameter", "Value"], ["Time limit", 0]]), tmp_path)
    assert run("solve", day, "--json").json["transport_cost"] == 0
    assert run("solve", day, "--time-limit", 60, "--json").json["transport_cost"] > 0


def test_csv_goes_in_directly_or_through_new(run, day, tmp_path):
    for title in ("Districts", "Labs"):
        lines = [",".join(map(str, row)) for row in rows_of(day, title)]
        (tmp_path / f"{title.lower()}.csv").write_text("\n".join(lines))
    flags = ["--districts", tmp_path / "districts.csv", "--labs", tmp_path / "labs.csv"]
    assert run("new", tmp_path / "new.xlsx", *flags).code == 0
    assert run("solve", *flags, "-o", tmp_path / "out.xlsm").code == 0
    for path in (tmp_path, tmp_path / "new.xlsx", tmp_path / "out.xlsm"):
        assert swabs_xl.read(path) == small_problem()


def test_a_bug_gives_a_log_and_no_traceback(run, day, monkeypatch):
    monkeypatch.setattr("swabs_xl.jobs.writing.write_sheets", None)
    failed = run("solve", day, "--time-limit", 0)
    log = Path(failed.err.strip().rpartition(": ")[2])
    assert (failed.code, "Traceback" in failed.err) == (1, False)
    assert "Traceback" in log.read_text()
    log.unlink()


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_a_real_ctrl_c_still_writes_the_plan(tmp_path):
    output = tmp_path / "out.xlsm"
    command = [sys.executable, "-m", "swabs_xl", "solve", ROOT / "workbook_template.xlsm"]
    with subprocess.Popen(
        [*command, "-o", output],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "best cost" in line)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate()
    assert process.returncode == 0
    assert "Stopped early" in out
    assert figures_of(output)["Check: samples = sent + left"] == "Yes"


def test_a_solve_loads_no_library_that_only_other_jobs_need(day):
    command = ["-X", "importtime", "-m", "swabs_xl", "solve", day, "--method", "greedy"]
    solved = subprocess.run([sys.executable, *command], capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in solved.stderr.splitlines()}
    assert loaded & {"openpyxl", "pandas", "pyopenvba", "numba"} == {"openpyxl"}


def test_a_closed_pipe_is_not_blamed_on_the_disk(run, day, monkeypatch):
    def closed(text):
        raise BrokenPipeError

    with monkeypatch.context() as patch:
        patch.setattr(sys.stdout, "write", closed)
        checked = run("check", day)
    assert checked.code == 1
    assert "disk" not in checked.err
