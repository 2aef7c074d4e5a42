"""Ask an OSRM server for road distances."""

import json
import math
from collections.abc import Iterator, Sequence
from http.client import HTTPException
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import urlopen

from swabs_xl.domain.findings import InputError
from swabs_xl.domain.geography import Point

_TIMEOUT_SECONDS = 30
_LONGEST_ANSWER = 2**22


class ServerError(Exception):
    """Its message follows "The server"."""


class _TooBigError(ServerError):
    pass


class Road(NamedTuple):
    km: float | None  # None: there is no way
    start_moved_km: float  # to the nearest road
    end_moved_km: float


class Server:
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
                answered = self._table(start, ends[: self._batch])
            except _TooBigError:
                if len(ends[: self._batch]) == 1:
                    raise
                self._batch = len(ends[: self._batch]) // 2
            else:
                yield from answered
                ends = ends[len(answered) :]

    def _table(self, start: Point, ends: Sequence[Point]) -> list[Road]:
        places = ";".join(
            f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in (start, *ends)
        )
        targets = ";".join(map(str, range(1, len(ends) + 1)))
        query = f"annotations=distance&sources=0&destinations={targets}"
        body = _get(f"{self._url}/table/v1/driving/{places}?{query}")
        try:
            answer = json.loads(body)
            (source,), (metres,) = answer["sources"], answer["distances"]
            moves = [_km(point["distance"]) for point in answer["destinations"]]
            return [
                Road(None if length is None else _km(length), _km(source["distance"]), moved)
                for length, moved, _ in zip(metres, moves, ends, strict=True)
            ]
        except (ValueError, LookupError, TypeError) as error:
            raise ServerError("does not answer as OSRM does. Check the address") from error


def _km(metres: float) -> float:
    if not -1 < metres < math.inf:  # OSRM can round a zero to just below it
        raise ValueError(metres)
    return max(0, metres) / 1000


def _get(url: str) -> bytes:
    try:
        try:
            with urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                return bytes(response.read(_LONGEST_ANSWER))
        except HTTPError as error:
            is_too_big = error.code in (413, 414) or b"TooBig" in error.read(2000)
            kind = _TooBigError if is_too_big else ServerError
            raise kind(f"refused the request (HTTP {error.code} {error.reason})") from error
    except (OSError, HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, TimeoutError):
            raise ServerError(f"gave no answer within {_TIMEOUT_SECONDS:g} seconds") from error
        raise ServerError(f"cannot be reached ({reason})") from error
