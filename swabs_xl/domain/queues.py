"""Samples of several ages at one place, where the urgent go first, and then the oldest."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import NamedTuple


class Batch(NamedTuple):
    """The age is in days since the samples were collected."""

    age: int
    district_id: str
    samples: int
    is_urgent: bool = False


Queue = tuple[Batch, ...]  # in the order in which they go
PlaceKey = tuple[str, str]  # "district" for a headquarters, or "lab"; and the ID


def queue_of(batches: Iterable[Batch]) -> Queue:
    counts: Counter[tuple[bool, int, str]] = Counter()
    for age, district_id, samples, is_urgent in batches:
        counts[is_urgent, age, district_id] += samples
    return tuple(
        Batch(age, district_id, samples, is_urgent)
        for (is_urgent, age, district_id), samples in sorted(counts.items(), reverse=True)
        if samples
    )


def urgent_in(batches: Iterable[Batch]) -> int:
    return sum(batch.samples for batch in batches if batch.is_urgent)


def size_of(batches: Iterable[Batch]) -> int:
    return sum(batch.samples for batch in batches)


def split(queue: Queue, count: int) -> tuple[Queue, Queue]:
    """The first `count` samples, and the rest. Districts share those of one age."""
    if count >= size_of(queue):
        return queue, ()
    first: list[Batch] = []
    rest: list[Batch] = []
    for (age, is_urgent), batches in groupby(queue, lambda batch: (batch.age, batch.is_urgent)):
        sizes = {batch.district_id: batch.samples for batch in batches}
        taken = shares(min(count, sum(sizes.values())), sizes)
        count -= sum(taken.values())
        first += (Batch(age, key, n, is_urgent) for key, n in taken.items() if n)
        rest += (
            Batch(age, key, sizes[key] - n, is_urgent) for key, n in taken.items() if n < sizes[key]
        )
    return tuple(first), tuple(rest)


def shares(total: int, weights: Mapping[str, int]) -> dict[str, int]:
    """By ID, in proportion. The largest remainders are rounded up, and the lower ID wins a tie."""
    whole = sum(weights.values()) or 1
    parts = {key: total * weight // whole for key, weight in weights.items()}
    if spare := total - sum(parts.values()):
        order = sorted(weights, key=lambda key: (-(total * weights[key] % whole), id_order(key)))
        for key in order[:spare]:
            parts[key] += 1
    return parts


def id_order(key: str) -> tuple[bool, int, str]:
    """So that 9 comes before 10."""
    is_number = key.isascii() and key.isdigit()
    return (
        not is_number,
        len(key.lstrip("0")) if is_number else 0,
        key.lstrip("0" if is_number else ""),
    )
