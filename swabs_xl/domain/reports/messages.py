"""A short text for each district and lab, ready to paste into a chat."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from swabs_xl.domain.days.revisions import Change, Load, Revision, card_of, revision_name
from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.domain.queues import urgent_in
from swabs_xl.domain.reports.sentences import marked_name, of_them_urgent
from swabs_xl.domain.text.wording import counted, day_text, grouped
from swabs_xl.domain.verdict import DistrictAccount, Verdict
from swabs_xl.domain.waits import Waits


class Message(NamedTuple):
    kind: str  # District or Lab
    id: str
    to: str
    text: str
    phone: str = ""
    email: str = ""
    revision: int = 0  # the latest that changed it

    @property
    def subject(self) -> str:
        return self.text.partition("\n")[0]


def messages_for(
    problem: Problem, verdict: Verdict, revisions: Sequence[Revision], waits: Waits
) -> list[Message]:
    """Those that changed come first, the latest before the earlier."""
    messages = [
        *_to_districts(problem, verdict, revisions, waits),
        *_to_labs(problem, verdict, revisions, waits),
    ]
    return sorted(messages, key=lambda message: -message.revision)


def district_line(problem: Problem, account: DistrictAccount) -> str:
    """A whole card in one line, with its labs added up by district."""
    by_district = Counter[str]()
    for lab, count in account.outside.items():
        by_district[problem.district_by_id[lab.district_id].name] += count
    parts = [f"{grouped(sum(account.own.values()))} to its own labs"] if account.own else []
    parts += [f"{grouped(count)} by vehicle to {name}" for name, count in by_district.items()]
    if account.backlog:
        parts.append(f"keep {grouped(account.backlog)} at headquarters")
    return f"{marked_name(account.district)}: {'; '.join(parts)}."


def _opening(problem: Problem, name: str, revision: Revision | None) -> list[str]:
    date = problem.parameters.date
    first = f"{name}, {day_text(date) if date else 'today'}"
    if revision:
        return [f"REVISED: {first}", f"This is {revision_name(revision)}. It replaces the last."]
    return [first]


def _to_districts(
    problem: Problem, verdict: Verdict, revisions: Sequence[Revision], waits: Waits
) -> Iterator[Message]:
    changes = {c.district_id: (revision, c) for revision in revisions for c in revision.changes}
    for account in verdict.districts:
        district = account.district
        revision, change = changes.pop(district.id, (None, None))
        if account.samples or revision:
            lines = [
                *_opening(problem, district.name, revision),
                *_orders(problem, account, change, waits),
            ]
            number = revision.number if revision else 0
            contacts = district.phone, district.email
            yield Message(
                "District", district.id, district.name, "\n".join(lines), *contacts, number
            )
    for revision, change in changes.values():  # deleted since
        text = "\n".join([*_opening(problem, change.district, revision), "Nothing to send."])
        yield Message(
            "District", change.district_id, change.district, text, revision=revision.number
        )


def _orders(
    problem: Problem, account: DistrictAccount, change: Change | None, waits: Waits
) -> Iterator[str]:
    """In short blocks, since a phone wraps each lab's name over several lines."""
    district, card = account.district, card_of(account)
    before = {load.lab_id: load for load in (change.before if change else card).loads}

    def line(mark: str, load: Load) -> str:
        old = before.pop(load.lab_id, None)
        was = (
            " (new)"
            if not old
            else (f" (was {grouped(old.samples)})" if old.samples != load.samples else "")
        )
        where = (
            _whereabouts(problem, problem.lab_by_id[load.lab_id])
            if load.travels or load.is_closed
            else ""
        )
        urgent = of_them_urgent(waits.urgent_loads.get((district.id, load.lab_id), 0))
        return f"{mark} {grouped(load.samples)}{was} to {load.lab}{where}{urgent}"

    if district.estimated:
        yield f"No figure came from you, so {grouped(district.samples)} is our estimate."
    if own := [load for load in card.loads if not load.travels]:
        yield "\nTo your own labs:"
        yield from (line("•", load) for load in own)
    if trip := [load for load in card.loads if load.travels]:
        is_route = len(account.route) > 1
        yield "\nBy vehicle, in this order:" if is_route else "\nBy vehicle:"
        yield from (line(f"{load.stop}." if is_route else "•", load) for load in trip)
    if before:
        yield "\nNone any more to:"
        yield from (f"• {load.lab}" for load in before.values())
    if account.backlog:
        urgent = of_them_urgent(urgent_in(waits.of(district.id).at_headquarters))
        yield f"\nKeep {grouped(account.backlog)} at headquarters{urgent}."
    if not account.samples:
        yield "\nNothing to send."


def _whereabouts(problem: Problem, lab: Lab) -> str:
    home = problem.district_by_id[lab.district_id].name
    notes = ([home] if home.casefold() not in lab.label.casefold() else []) + (
        ["CLOSED today"] if not lab.open else []
    )
    return f" ({'; '.join(notes)})" if notes else ""


def _to_labs(
    problem: Problem, verdict: Verdict, revisions: Sequence[Revision], waits: Waits
) -> Iterator[Message]:
    arriving: dict[str, list[tuple[int, DistrictAccount]]] = defaultdict(list)
    for account in verdict.districts:
        for lab, count in (*account.own.items(), *account.outside.items()):
            arriving[lab.id].append((count, account))
    changed = {
        key: (r, name) for r in revisions for c in r.changes for key, name in _labs_in(c).items()
    }
    for key in dict.fromkeys([*problem.lab_by_id, *changed]):
        revision, name = changed.get(key, (None, ""))
        if not (arriving[key] or revision):
            continue
        there = problem.lab_by_id.get(key)
        name, total = there.label if there else name, sum(count for count, _ in arriving[key])
        lines = _opening(problem, name, revision)
        loads = []
        for count, sender in sorted(arriving[key], key=lambda pair: -pair[0]):
            note = " (estimate)" if sender.district.estimated else ""
            note += of_them_urgent(waits.urgent_loads.get((sender.district.id, key), 0))
            loads.append((count, f"from {sender.district.name}{note}"))
        if len(loads) > 1:
            lines.append(f"Expect {counted(total, 'sample')}:")
            lines += (f"• {grouped(count)} {source}" for count, source in loads)
        elif loads:
            lines.append(f"Expect {counted(total, 'sample')} {loads[0][1]}.")
        else:
            lines.append("No samples are coming now.")
        contacts = (there.phone, there.email) if there else ("", "")
        yield Message(
            "Lab", key, name, "\n".join(lines), *contacts, revision.number if revision else 0
        )


def _labs_in(change: Change) -> dict[str, str]:
    """Those whose load it changed, with their names."""
    before, after = (
        {(load.lab_id, load.samples): load for load in card.loads}
        for card in (change.before, change.after)
    )
    return {
        load.lab_id: load.lab
        for key, load in (before | after).items()
        if key not in before.keys() & after.keys()
    }
