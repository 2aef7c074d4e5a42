"""An LP as a list of rows and a list of columns. `simplex` and `pdhg` solve it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import work
from swabs_xl.solver.compiling import Array, record
from swabs_xl.solver.graph.network import Ints
from swabs_xl.solver.lp.column_pool import ColumnPool
from swabs_xl.solver.lp.pricing import RowTable, weigh_columns
from swabs_xl.solver.lp.rows import Row, table_of

LOAD, _ENTRY = record("arc", "amount"), record("row column", "weight")


class Column(NamedTuple):
    """One way to load a family."""

    family: int
    loads: bytes


class Unpacked(NamedTuple):
    families: Ints
    sizes: Ints  # how many loads each has
    loads: Array


def unpack(columns: list[Column]) -> Unpacked:
    families, loads = zip(*columns, strict=True) if columns else ((), ())
    sizes = np.fromiter(map(len, loads), np.int64) // LOAD.itemsize
    return Unpacked(
        np.array(families, np.int64), sizes, np.frombuffer(bytearray().join(loads), LOAD)
    )


class Lp(ABC):
    """Its variables are the tiers' loads, and then the shares of `columns`."""

    def __init__(self, column_pool: ColumnPool, spend: Callable[[float], None]) -> None:
        self.column_pool, self.spend = column_pool, spend
        self.rows: list[Row] = []
        self.columns: list[Column] = []
        self._table: RowTable | None = None
        self._unpacked: Unpacked | None = None
        self._entries = np.zeros(0, _ENTRY)

    @abstractmethod
    def add_rows(self, rows: list[Row]) -> None: ...

    @abstractmethod
    def add_columns(self, columns: list[Column]) -> None: ...

    @abstractmethod
    def duals(self) -> Floats: ...

    @abstractmethod
    def values(self) -> tuple[Floats, Floats]:
        """Of the tiers, and of the columns."""

    @property
    def table(self) -> RowTable:
        self._table = self._table or table_of(self.rows, len(self.column_pool.network.districts))
        return self._table

    @property
    def unpacked(self) -> Unpacked:
        self._unpacked = self._unpacked or unpack(self.columns)
        return self._unpacked

    def _set_rows(self, rows: list[Row]) -> None:
        self.rows, self._table = rows, None

    def _set_columns(self, columns: list[Column]) -> None:
        self.columns, self._unpacked = columns, None

    def _weigh(self, first_row: int, tier_count: int, columns: Unpacked) -> Array:
        """The entries of the rows from that one on, by column."""
        wanted = 1.0 * (np.arange(len(self.rows)) >= first_row)
        given = self.column_pool.arrays, self.table, wanted, tier_count
        loaded = columns.families, columns.sizes.cumsum(), columns.loads
        while (count := weigh_columns(*given, *loaded, self._entries)) > len(self._entries):
            self._entries = np.zeros(2 * count, _ENTRY)
        self.spend(work.of_entries(count, len(self.rows)))
        return self._entries[:count]
