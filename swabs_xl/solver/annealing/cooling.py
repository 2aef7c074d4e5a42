"""One run of annealing, fitted to the time that is left.

At real prices a few dozen misplaced samples outweigh a whole trip, and the chain freezes in the
first relay that balances. So a run starts with misplaced samples nearly free, and makes them
dearer as it cools.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from swabs_xl.solver import tuning
from swabs_xl.solver.annealing.chain import TRUE_PRICES, Chain, Span
from swabs_xl.solver.annealing.moves import FINE_MOVE
from swabs_xl.solver.compiling import Array
from swabs_xl.solver.search import Search

_SECONDS_PER_STEP = 0.05  # so that a stop is noticed soon


@dataclass(frozen=True)
class Stage:
    """`tuning` explains temperature and penalty cap."""

    share: float
    kinds: Array
    temperature: Span
    penalty_cap: Span | None = None  # without one, the stage works at the true prices


POLISH = [
    Stage(0.5, FINE_MOVE, temperatures) for temperatures in pairwise(tuning.POLISH_TEMPERATURES)
]


def full_run(kinds: Array, temperature: float, penalty_cap: float) -> list[Stage]:
    freezing = min(temperature, tuning.FREEZING_TEMPERATURE)
    hardened, balanced = max(penalty_cap, tuning.HARDENED_PENALTY_CAP), tuning.BALANCED_TEMPERATURE
    return [
        Stage(tuning.OUTLINE_SHARE, kinds, (temperature, freezing), (penalty_cap, hardened)),
        Stage(
            tuning.BALANCING_SHARE, kinds, (freezing, balanced), (hardened, tuning.FULL_PENALTY_CAP)
        ),
        Stage(tuning.SETTLING_SHARE, FINE_MOVE, (balanced, tuning.COLD)),
    ]


def reheat(kinds: Array, temperature: float, penalty_cap: float) -> list[Stage]:
    """Hot, but so steep that the relays stay balanced while a few trips change together."""
    return [
        Stage(
            tuning.REHEAT_SHARE,
            kinds,
            (temperature, temperature / 2),
            (penalty_cap, tuning.FULL_PENALTY_CAP),
        ),
        Stage(1 - tuning.REHEAT_SHARE, FINE_MOVE, (tuning.POLISH_TEMPERATURES[0], tuning.COLD)),
    ]


def between(span: Span, share: float) -> float:
    return span[0] * math.pow(span[1] / span[0], share)


def _part(span: Span, first: float, last: float, unit: float) -> Span:
    return unit * between(span, first), unit * between(span, last)


def cool_by_moves(
    chain: Chain, stages: list[Stage], moves: int, typical_trip: float, typical_samples: float
) -> None:
    """Without a clock."""
    for stage in stages:
        price_caps = TRUE_PRICES
        if stage.penalty_cap:
            price_caps = _part(stage.penalty_cap, 0, 1, typical_trip / typical_samples)
        temperature = _part(stage.temperature, 0, 1, typical_trip)
        chain.walk(stage.kinds, int(moves * stage.share), temperature, price_caps)


class Cooler:
    def __init__(self, search: Search, chain: Chain) -> None:
        self._search, self._chain = search, chain
        self._typical_samples = float(search.network.samples.mean())
        self.typical_trip = 0.0  # rupees
        self.seconds_per_move = 1e-4
        self.guide: Callable[[], None] | None = None  # before each step, until the true prices

    def run(self, stages: list[Stage], moves: float, seconds: float) -> None:
        """Ends with whichever of the two runs out first."""
        for stage in stages:
            if stage.penalty_cap is None:
                self._chain.set_guiding_penalty(None)
            self._cool(stage, moves * stage.share, max(1e-3, seconds * stage.share))

    def _cool(self, stage: Stage, moves: float, seconds: float) -> None:
        search = self._search
        started, made, done = search.seconds, 0, 0.0
        step_seconds = min(_SECONDS_PER_STEP, seconds / 10)
        while done < 1 and not search.over:
            if self.guide and stage.penalty_cap:
                self.guide()
            # Long steps: each return to Python waits for the GIL.
            step = 1 + int(min(moves - made, step_seconds / self.seconds_per_move))
            ahead = min(1, done + max(step / moves, step * self.seconds_per_move / seconds))
            temperature = _part(stage.temperature, done, ahead, self.typical_trip)
            price_caps = TRUE_PRICES
            if stage.penalty_cap and self.typical_trip > 0:
                per_sample = self.typical_trip / self._typical_samples
                price_caps = _part(stage.penalty_cap, done, ahead, per_sample)
            self._chain.walk(stage.kinds, step, temperature, price_caps)
            made += step
            if search.seconds > started:  # Windows' clock ticks slowly
                self.seconds_per_move = (search.seconds - started) / made
            done = max(made / moves, (search.seconds - started) / seconds)
