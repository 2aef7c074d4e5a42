"""Counts that have changed since a plan was issued."""

from collections.abc import Iterator

from swabs_xl.domain.identity import places_in
from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.domain.text.wording import grouped


def changed_counts(then: Problem, now: Problem) -> Iterator[str]:
    """In words. These alone decide what a plan leaves waiting: names, places and prices do not."""
    factors = then.parameters.sample_factor, now.parameters.sample_factor
    if factors[0] != factors[1]:
        yield "Sample factor from {:g} to {:g}".format(*factors)
    for identity, place in places_in(now).items():
        earlier = then.lab_by_id if isinstance(place, Lab) else then.district_by_id
        if place.id in earlier:
            before = _counts(earlier[place.id])
            for header, value in _counts(place).items():
                if value != before[header]:
                    yield f"{identity.label}'s {header} from {before[header]} to {value}"
        elif isinstance(place, District) and place.samples:
            yield f"{place.name}, which is new, has {grouped(place.samples)} Samples"


def _counts(place: District | Lab) -> dict[str, str]:
    if isinstance(place, District):
        return {
            "Samples": grouped(place.samples),
            "Urgent": grouped(place.urgent),
            "Carried over": grouped(place.carried_over),
        }
    return {
        "Capacity": grouped(place.capacity),
        "Backlog": grouped(place.backlog),
        "Open": "Yes" if place.open else "No",
    }
