"""Which runs to make: many short ones that breed a population, or one long one on a large day."""

import math
import random

from swabs_xl.solver.annealing.chain import Chain
from swabs_xl.solver.annealing.cooling import POLISH, Cooler, Span, Stage, between, full_run
from swabs_xl.solver.annealing.moves import ANY_MOVE, ANY_MOVE_OR_GRAFT
from swabs_xl.solver.annealing.population import Population
from swabs_xl.solver.annealing.state import MOST_DONORS
from swabs_xl.solver.search import Search

# Moves for each district
_DESCENT, _FOUNDING, _CROSSING, _POLISHING = 100, 400, 150, 600
_SMALLEST_POPULATION = 12
_FOUNDING_SHARE = 0.1  # of the time left
_PATIENCE = 12  # generations without a gain


def anneal(search: Search, seed: int) -> None:
    if search.network.reachable.any():
        _Annealer(search, seed).run()


class _Annealer:
    def __init__(self, search: Search, seed: int) -> None:
        self.search, self.count = search, len(search.network.districts)
        self.hand_in_seconds = 0.0
        self.chain = Chain(search.network, seed)
        self.cooler = Cooler(search, self.chain)
        self.dice = random.Random(seed)

    def run(self) -> None:
        search = self.search
        self.chain.adopt(search.trips)
        self._cool([Stage(1, ANY_MOVE, (1, 1))], _DESCENT)
        search.annealed = True
        self._set_scale()
        self._cool(full_run(ANY_MOVE, 0.3, 5), _FOUNDING)
        founding_seconds = _FOUNDING * self.count * self.cooler.seconds_per_move
        size = int(min(MOST_DONORS, _FOUNDING_SHARE * search.seconds_left / founding_seconds))
        if size >= _SMALLEST_POPULATION:
            self._evolve(size, with_best=True)
            while not search.over:
                self._evolve(size, with_best=False)
        else:
            self._set_scale()
            self._lean_towards_the_lp()
            self._cool(full_run(ANY_MOVE, 0.3, 5), math.inf)

    def _evolve(self, size: int, *, with_best: bool) -> None:
        search, chain = self.search, self.chain
        population = Population(search.network, size)
        if with_best:
            population.consider(search.cost, search.trips)
        while len(population.members) < size and not search.over:
            self._set_scale()
            chain.adopt({})  # even a hot chain keeps the outline of its last plan
            if self.dice.random() < 0.3:
                self._lean_towards_the_lp()
            stages = full_run(ANY_MOVE, self._any_of((0.25, 0.7)), self._any_of((2, 60)))
            self._breed(population, stages, _FOUNDING)
        idle = 0
        while idle < _PATIENCE and not search.over:
            before, parents = population.cheapest, [member.trips for member in population.members]
            chain.borrow_from(parents)
            for parent in parents:
                if search.over:
                    return
                self._set_scale()
                chain.adopt(parent)
                heat, steepness = self._any_of((0.12, 0.45)), self._any_of((3, 60))
                self._breed(population, full_run(ANY_MOVE_OR_GRAFT, heat, steepness), _CROSSING)
            gained = population.cheapest < before - 0.01 * self.cooler.typical_trip
            idle = 0 if gained else idle + 1

    def _breed(self, population: Population, stages: list[Stage], moves_each: int) -> None:
        self._cool(stages, moves_each)
        if self._cost < self.search.cost + 0.2 * self.cooler.typical_trip:
            self._cool(POLISH, _POLISHING)
        population.consider(self._cost, self.chain.trips)

    def _cool(self, stages: list[Stage], moves_each: float) -> None:
        seconds = self.search.seconds_left - 2 * self.hand_in_seconds
        self.cooler.run(stages, moves_each * self.count, seconds)
        self._hand_in()

    def _lean_towards_the_lp(self) -> None:
        if self.search.reduced_costs is not None:
            self.chain.set_handicap(self.search.reduced_costs * self._any_of((0.2, 1)))

    def _set_scale(self) -> None:
        """Trips set the scale, unless what is left to gain dwarfs them."""
        search = self.search
        trip = search.verdict.transport_cost / self.count
        to_gain = (search.cost - search.lower_bound) / self.count
        if to_gain > 2 * trip and (trip == 0 or self.dice.random() < 0.4):
            trip = self._any_of((max(trip, to_gain / 100), to_gain))
        self.cooler.typical_trip = trip

    @property
    def _cost(self) -> float:
        return self.search.loose_bound + self.chain.excess

    def _hand_in(self) -> None:
        search, started = self.search, self.search.seconds
        # The chain's distances are a little off, so near ties are priced exactly.
        doubt = 0.01 * search.network.rules.transport_cost
        if self._cost < search.cost + doubt and (trips := self.chain.trips) != search.trips:
            search.offer(trips)
            self.hand_in_seconds = search.seconds - started

    def _any_of(self, span: Span) -> float:
        return between(span, self.dice.random())
