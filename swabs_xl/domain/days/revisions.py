"""How a day's plan has changed since it was issued, and whom to tell."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from swabs_xl.domain.text.wording import grouped, listed
from swabs_xl.domain.verdict import DistrictAccount, Verdict

_MOST_REVISIONS = 30


class Load(NamedTuple):
    lab_id: str
    lab: str
    samples: int
    stop: int = 0  # its place on a route
    travels: bool = False
    is_closed: bool = False  # so the load is fixed


@dataclass(frozen=True)
class Card:
    """What one district was told."""

    loads: tuple[Load, ...] = ()
    kept: int = 0

    @property
    def figures(self) -> tuple[object, ...]:
        return {
            (load.lab_id, load.samples, load.stop, load.is_closed) for load in self.loads
        }, self.kept


@dataclass(frozen=True)
class Change:
    district_id: str
    district: str
    before: Card
    after: Card

    def sentences(self) -> list[str]:
        return list(_differences(self.before, self.after)) or ["Its card gives the order of stops."]


@dataclass(frozen=True)
class Revision:
    number: int
    made: datetime.datetime
    changes: tuple[Change, ...]


def card_of(account: DistrictAccount) -> Card:
    stops = {stop.lab: number for number, stop in enumerate(account.route, 1)}
    loads = (
        Load(lab.id, lab.label, count, stops.get(lab, 0), lab in account.outside, not lab.open)
        for lab, count in (*account.own.items(), *account.outside.items())
    )
    return Card(tuple(sorted(loads, key=lambda load: (load.stop, -load.samples))), account.backlog)


def revised(
    earlier: Sequence[Revision], before: Verdict, after: Verdict, now: datetime.datetime
) -> tuple[Revision, ...]:
    """The day's revisions, with one more if any district's card has changed."""
    old, new = (
        {a.district.id: (a.district.name, card_of(a)) for a in told.districts}
        for told in (before, after)
    )
    changes = []
    for key, (name, _) in {**old, **new}.items():
        cards = [told[key][1] if key in told else Card() for told in (old, new)]
        if cards[0].figures != cards[1].figures:
            changes.append(Change(key, name, *cards))
    if not changes:
        return tuple(earlier)
    changes.sort(key=lambda change: not any(load.is_closed for load in change.after.loads))
    number = earlier[-1].number + 1 if earlier else 1
    return (*earlier, Revision(number, now, tuple(changes)))[-_MOST_REVISIONS:]


def revised_districts(revisions: Sequence[Revision]) -> Mapping[str, str]:
    """Their names by ID, those of the latest revision first."""
    return {c.district_id: c.district for r in reversed(revisions) for c in r.changes}


def revision_name(revision: Revision) -> str:
    return f"revision {revision.number}, {revision.made:%H:%M}"


def calls_to_make(revisions: Sequence[Revision]) -> str | None:
    if not revisions:
        return None
    names, count = list(revised_districts(revisions).values()), len(revisions[-1].changes)
    earlier = (
        f" Earlier revisions also changed {listed(names[count:], 40)}." if names[count:] else ""
    )
    return (
        f"This is {revision_name(revisions[-1])}. Phone {listed(names[:count], 40)}.{earlier} "
        "Dispatch starts with the changes."
    )


def _differences(before: Card, after: Card) -> Iterator[str]:
    old, new = ({load.lab_id: load for load in card.loads} for card in (before, after))
    for key, load in new.items():
        if load.is_closed:
            yield f"{load.lab} is CLOSED, so the {grouped(load.samples)} sent there will wait."
            yield "If they are still on the road, divert them. Problems says how."
        elif key in old and old[key].is_closed:
            yield f"{load.lab} is open again."
    for key, load in old.items():
        if key not in new:
            yield f"Send none to {load.lab} (was {grouped(load.samples)})."
    for key, load in new.items():
        if key not in old or old[key].samples != load.samples:
            was = f"was {grouped(old[key].samples)}" if key in old else "new"
            way = " by vehicle" if load.travels else ""
            yield f"Send {grouped(load.samples)}{way} to {load.lab} ({was})."
    if before.kept != after.kept:
        now, then = (grouped(card.kept) if card.kept else "none" for card in (after, before))
        yield f"Keep {now} at headquarters (was {then})."
    orders = [
        [key for key in one if key in other and one[key].stop]
        for one, other in ((old, new), (new, old))
    ]
    if orders[0] != orders[1]:
        yield f"Drive in this order: {'; '.join(load.lab for load in after.loads if load.stop)}."
