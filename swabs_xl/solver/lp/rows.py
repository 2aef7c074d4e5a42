"""The LP's rows. Each is a rule, from which `pricing` works out its weight for any column."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from swabs_xl.solver.compiling import record
from swabs_xl.solver.graph.network import Ints
from swabs_xl.solver.lp.column_pool import ColumnPool
from swabs_xl.solver.lp.pricing import (
    AT_LEAST,
    AT_MOST,
    ENTERING,
    LEAVING,
    LIMIT,
    ONE_TRIP,
    PLACING,
    RowTable,
)

_RULE = record("kind limit districts families", "level load rest")
_SCRATCH = record(
    "mark first_family has_sender", "room_inside up_to_price per_trip per_sample per_sample_inside"
)
_NONE: Ints = np.zeros(0, np.int64)


class Row(NamedTuple):
    """A weighted sum is at least `least`. Bytes are small, and quick to put end to end."""

    kind: int
    least: float
    rule: bytes
    districts: bytes  # only columns that touch one of these have a weight
    families: bytes  # sorted: a branch's branching set, or those that take a cut's other form

    @property
    def is_cut(self) -> bool:
        return self.kind in (LEAVING, ENTERING)


def _row(
    kind: int,
    least: float,
    districts: Ints | Sequence[int],
    families: Ints = _NONE,
    limit: int = -1,
    rounding: tuple[float, float, float] = (0, 0, 0),
) -> Row:
    rule = np.array((kind, limit, len(districts), len(families), *rounding), _RULE)
    lists = (np.asarray(numbers, np.int32).tobytes() for numbers in (districts, families))
    return Row(kind, float(least), rule.tobytes(), *lists)


def district_rows(column_pool: ColumnPool) -> Iterator[Row]:
    """Each takes at most one trip, and then each places exactly its samples."""
    network = column_pool.network
    yield from (_row(ONE_TRIP, -1, [district]) for district in network.districts)
    yield from (
        _row(PLACING, network.samples[d] / column_pool.unit, [d]) for d in network.districts
    )


def limit_row(column_pool: ColumnPool, limit: int) -> Row:
    return _row(
        LIMIT, -column_pool.limit_room[limit], [column_pool.limit_district[limit]], limit=limit
    )


def branch_rows(column_pool: ColumnPool, families: Ints, most: int) -> list[Row]:
    """At most so many of these families are taken, or else more."""
    senders = np.unique(column_pool.families["sender"][families])
    return [_row(AT_MOST, -most, senders, families), _row(AT_LEAST, most + 1, senders, families)]


def cut_row(
    leaving: bool, least: float, inside: Ints, others: Ints, rounding: tuple[float, float, float]
) -> Row:
    """`rounding` is the level's price, the load, and what the last load needs to carry."""
    kind = LEAVING if leaving else ENTERING
    return _row(kind, least / max(rounding[2], 1), inside, others, rounding=rounding)


def table_of(rows: Sequence[Row], district_count: int) -> RowTable:
    _, _, rules, districts, families = zip(*rows, strict=True)
    listed = np.frombuffer(bytearray().join(districts), np.int32)
    return RowTable(
        rules=np.frombuffer(bytearray().join(rules), _RULE),
        districts=listed,
        families=np.frombuffer(bytearray().join(families), np.int32),
        first_at=np.zeros(district_count + 2, np.int64),
        at=np.zeros(len(listed), np.int64),
        touched=np.zeros(len(rows), np.int64),
        scratch=np.zeros(len(rows), _SCRATCH),
    )
