"""Ask an OSRM server for road distances."""

import json
import math
import time
from collections.abc import Iterator, Sequence
from http.client import HTTPException
from ipaddress import ip_address
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

from swabs_xl.domain.findings import InputError
from swabs_xl.domain.geography import Point, in_space
from swabs_xl.domain.text.names import quoted

_TIMEOUT_SECONDS = 30
_LONGEST_ANSWER = 2**22
_LONGEST_ROAD_KM = 20_000  # Distances takes no more
_ABOUT_A_PLACE = ("NoSegment", "NoRoute", "NoTable")
_TOO_MANY_REQUESTS, _TRIES_WHEN_BUSY = 429, 4
_USUAL_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 2, 120
_FOR_EVERY_REQUEST = (401, 403, 404, 407, _TOO_MANY_REQUESTS)
_MAY_BE_OLD = "OSRM gives distances from version 5.18 on, so it may be too old"


class ServerError(Exception):
    """Its message follows "The server"."""


class RefusalError(ServerError):
    """Of one request. The next may fare better."""


class _TooBigError(RefusalError):
    pass


class _PlaceError(RefusalError):
    """One of the request's places is the cause."""


class Road(NamedTuple):
    km: float | None  # None: there is no way
    start_moved_km: float  # to the nearest road
    end_moved_km: float
    fault: str = ""  # why there is no km, if not for want of a way. It follows "the server"


class RoadServer:
    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_web = False
        if not is_web or parts.query or not url.isascii():
            raise InputError("Give the server's address, such as http://127.0.0.1:5000.")
        self._url = url.rstrip("/").partition("/table/v1")[0]
        self._batch = 99  # with the start, OSRM's usual limit of 100 places

    def roads(self, start: Point, ends: Sequence[Point]) -> Iterator[Road]:
        """One start at a time, so that no pair is asked for that is not wanted."""
        while ends:
            try:
                answered = self._table_in_parts(start, ends[: self._batch])
            except _TooBigError:
                if len(ends[: self._batch]) == 1:
                    raise
                self._batch = len(ends[: self._batch]) // 2
            else:
                yield from answered
                ends = ends[len(answered) :]

    def _table_in_parts(self, start: Point, ends: Sequence[Point]) -> list[Road]:
        """Halved until a place that the server refuses is alone."""
        try:
            return self._table(start, ends)
        except _PlaceError as error:
            if len(ends) == 1:
                return [Road(None, 0, 0, str(error))]
        halves = ends[: len(ends) // 2], ends[len(ends) // 2 :]
        return [road for half in halves for road in self._table_in_parts(start, half)]

    def _table(self, start: Point, ends: Sequence[Point]) -> list[Road]:
        places = ";".join(
            f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in (start, *ends)
        )
        targets = ";".join(map(str, range(1, len(ends) + 1)))
        query = f"annotations=distance&sources=0&destinations={targets}"
        body = _get(f"{self._url}/table/v1/driving/{places}?{query}")
        answer = _parsed(body)
        if answer.get("code", "Ok") != "Ok":
            raise _refusal(body)
        if "distances" not in answer and answer.keys() & {"code", "durations"}:
            raise RefusalError(f"answers, but with no distances. {_MAY_BE_OLD}")
        if "distances" not in answer:
            raise ServerError(f"does not answer as OSRM does{_said(body)}. Check the address")
        match answer["distances"]:
            case [list(metres)] if len(metres) == len(ends):
                (moved,) = _moves(answer.get("sources"), [start])
                moves = _moves(answer.get("destinations"), ends)
                return [
                    _road(length, _straight_km(start, end), moved, end_moved)
                    for length, end, end_moved in zip(metres, ends, moves, strict=True)
                ]
        raise RefusalError("did not give one distance for each")


def _road(metres: object, straight_km: float, start_moved_km: float, end_moved_km: float) -> Road:
    road = Road(None, start_moved_km, end_moved_km)
    if metres is None:
        return road
    if not isinstance(metres, int | float) or isinstance(metres, bool):
        return road._replace(fault=f"gave {quoted(metres)}, which is no distance")
    shortest_km = 0.9 * straight_km - start_moved_km - end_moved_km - 1
    # OSRM can round a zero to just below it.
    if not max(-1, 1000 * shortest_km) < metres <= 1000 * _LONGEST_ROAD_KM:
        return road._replace(fault=f"gave {quoted(metres)} metres, which that road cannot be")
    return road._replace(km=max(0, metres) / 1000)


def _moves(waypoints: Any, points: Sequence[Point]) -> list[float]:
    """In km, from each point to its road. Not every server says."""
    if not isinstance(waypoints, list) or len(waypoints) != len(points):
        return [0.0] * len(points)
    return list(map(_move, waypoints, points))


def _move(waypoint: object, point: Point) -> float:
    match waypoint:
        case {"distance": int(metres) | float(metres)} if 0 <= metres < math.inf:
            return metres / 1000
        case {"location": [int(east) | float(east), int(north) | float(north)]}:
            return _straight_km(point, (north, east)) if abs(north) + abs(east) <= 270 else 0
    return 0


def _straight_km(start: Point, end: Point) -> float:
    return math.dist(*in_space([start, end]))


def _parsed(body: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}


def _said(body: bytes) -> str:
    answer = _parsed(body)
    words = ": ".join(str(answer[key]) for key in ("code", "error", "message") if answer.get(key))
    return f", saying {quoted(words, 200)}" if words.strip() else ""


def _refusal(body: bytes, status: int = 200, reason: str = "") -> ServerError:
    code = _parsed(body).get("code")
    http = f" (HTTP {status} {reason})" if status != 200 else ""
    message = f"refused the request{http}{_said(body)}"
    if status in (413, 414) or code == "TooBig":
        return _TooBigError(message)
    if code in _ABOUT_A_PLACE:
        return _PlaceError(message)
    if code in ("InvalidQuery", "NotImplemented"):
        return ServerError(f"{message}. {_MAY_BE_OLD}")
    return ServerError(message) if status in _FOR_EVERY_REQUEST else RefusalError(message)


def _get(url: str) -> bytes:
    try:
        try:
            return _fetch(url)
        except HTTPError as error:
            raise _refusal(error.read(_LONGEST_ANSWER), error.code, error.reason) from error
    except (OSError, HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, TimeoutError):
            raise ServerError(f"gave no answer within {_TIMEOUT_SECONDS:g} seconds") from error
        raise ServerError(f"cannot be reached ({reason})") from error


def _fetch(url: str, tries: int = _TRIES_WHEN_BUSY) -> bytes:
    """A request to this PC never goes by a proxy, which would see the coordinates."""
    proxies = ProxyHandler({} if _is_this_pc(urlsplit(url).hostname or "") else None)
    try:
        with build_opener(proxies).open(url, timeout=_TIMEOUT_SECONDS) as response:
            return bytes(response.read(_LONGEST_ANSWER))
    except HTTPError as error:
        asked = error.headers.get("Retry-After", "").strip()
        seconds = int(asked) if asked.isdecimal() else _USUAL_PAUSE_SECONDS
        if error.code != _TOO_MANY_REQUESTS or tries == 1 or seconds > _LONGEST_PAUSE_SECONDS:
            raise
        error.close()
    time.sleep(seconds)
    return _fetch(url, tries - 1)


def _is_this_pc(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified
