import random
from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl.domain.days.corrections import cuts_to_fit
from swabs_xl.domain.plan import with_rest_as_backlog
from tests import invented


@pytest.mark.parametrize("seed", range(20))
def test_the_advised_cuts_make_the_plan_fit_and_are_no_larger_than_need_be(seed):
    dice, day = random.Random(seed), invented.state(seed, districts=8, labs=16)
    day = replace(day, parameters=replace(day.parameters, minimum_batch=dice.choice([1, 40])))
    plan = swabs_xl.solve(day, method="greedy").plan
    fewer = tuple(replace(d, samples=dice.randint(0, d.samples)) for d in day.districts)
    smaller = tuple(
        replace(lab, capacity=dice.randint(0, lab.capacity), open=dice.random() > 0.2)
        for lab in day.labs
    )
    assert cuts_to_fit(day, plan) == {}
    for corrected in replace(day, labs=smaller), replace(day, districts=fewer):
        cuts = cuts_to_fit(corrected, plan)
        loads = {pair: count - cuts.get(pair, 0) for pair, count in plan.shipments.items()}
        verdict = swabs_xl.check(corrected, with_rest_as_backlog(corrected, loads))
        assert (bool(cuts), verdict.broken_rules) == (True, ())
    lowered = {district for district, _ in cuts}
    spare = [a.backlog for a in verdict.districts if a.district.id in lowered]
    assert max(spare) < day.parameters.minimum_batch
