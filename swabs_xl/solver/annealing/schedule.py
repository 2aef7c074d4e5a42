"""Which runs to make: many short ones that breed a population, or one long one on a large day."""

import math
import random

import numpy as np

from swabs_xl.solver.annealing.chain import Chain, Span
from swabs_xl.solver.annealing.cooling import POLISH, Cooler, Stage, between, full_run, stir
from swabs_xl.solver.annealing.moves import ANY_MOVE, ANY_MOVE_OR_GRAFT, ONLY_STOPS
from swabs_xl.solver.annealing.population import Member, Population
from swabs_xl.solver.annealing.state import MOST_DONORS
from swabs_xl.solver.graph.network import Trips
from swabs_xl.solver.search import Search

# Moves for each district
_DESCENT, _FOUNDING, _CROSSING, _POLISHING = 100, 400, 150, 600
_STIRRING = 170
_MOST_TIDYING = 50_000  # moves in all
_SMALLEST_POPULATION = 12
_FOUNDING_SHARE = 0.1  # of the time left
_REFINED_RANKS = (0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8)  # these also get a gentle run
_CHANCE_TO_SHUN = 0.4
_MEMBERS_STIRRED, _REFINED_STIRRED = 0.2, 0.75  # chances of a stir in place of the usual run
_PATIENCE = 7  # generations without a gain


def anneal(search: Search, seed: int) -> None:
    if search.network.reachable.any():
        annealer = _Annealer(search, seed)
        annealer.run()
        if search.status in ("optimal", "target_gap"):
            annealer.tidy()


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
        if self._affordable_population() >= _SMALLEST_POPULATION / 4:  # a descent's moves are slow
            self._cool(full_run(ANY_MOVE, 0.3, 5), _FOUNDING)
        if (size := self._affordable_population()) >= _SMALLEST_POPULATION:
            self._evolve(size, with_best=True)
            while not search.over:
                self._evolve(size, with_best=False)
        else:
            self._set_scale()
            self._lean_towards_the_lp()
            self._cool(full_run(ANY_MOVE, 0.3, 5), math.inf)
            while search.seconds_left > 4 * self.hand_in_seconds + 1 and not search.over:
                self._set_scale()
                self.chain.adopt(search.trips)
                self._cool(full_run(ANY_MOVE, 0.1, 35), math.inf)

    def _affordable_population(self) -> int:
        founding_seconds = _FOUNDING * self.count * self.cooler.seconds_per_move
        return int(min(MOST_DONORS, _FOUNDING_SHARE * self.search.seconds_left / founding_seconds))

    def tidy(self) -> None:
        """A plan that is cheap enough may still have a stop that it does not need."""
        self.chain.set_handicap(None)
        self.chain.adopt(self.search.trips)
        self.chain.walk(ONLY_STOPS, min(_POLISHING * self.count, _MOST_TIDYING), (0, 0))
        self._hand_in()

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
            before = population.ranked()
            chain.borrow_from([member.trips for member in before])
            for member in before:
                if self.dice.random() < _MEMBERS_STIRRED:
                    self._stir(population, member)
                else:
                    self._cross(population, member.trips, (0.12, 0.45), _CHANCE_TO_SHUN)
            for rank in _REFINED_RANKS:
                if self.dice.random() < _REFINED_STIRRED:
                    self._stir(population, population.ranked()[rank])
                else:
                    self._cross(population, population.ranked()[rank].trips, (0.04, 0.15), 0)
            gain = before[0].cost - population.ranked()[0].cost
            idle = 0 if gain > 0.01 * self.cooler.typical_trip else idle + 1

    def _cross(self, population: Population, parent: Trips, heat: Span, shun: float) -> None:
        if self.search.over:
            return
        self._set_scale()
        self.chain.adopt(parent)
        if parent and self.dice.random() < shun:
            self._shun_a_long_trip(parent)
        stages = full_run(ANY_MOVE_OR_GRAFT, self._any_of(heat), self._any_of((3, 100)))
        self._breed(population, stages, _CROSSING)

    def _stir(self, population: Population, parent: Member) -> None:
        if self.search.over:
            return
        self._set_scale()
        self.chain.adopt(parent.trips)
        heat, steepness = self._any_of((0.25, 0.6)), self._any_of((100, 500))
        self._cool(stir(ANY_MOVE_OR_GRAFT, heat, steepness), _STIRRING)
        trip = self.cooler.typical_trip
        has_moved = abs(self._cost - parent.cost) > 0.03 * trip
        if has_moved and self._cost < self.search.cost + 0.3 * trip:
            self._cool(POLISH, _POLISHING / 3)
        population.consider(self._cost, self.chain.trips)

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

    def _shun_a_long_trip(self, trips: Trips) -> None:
        """Long trips hold a plan's outline in place, and heat alone seldom moves them."""
        network, senders = self.search.network, list(trips)
        ends = network.lab_xyz[[trips[sender][0] for sender in senders]]
        squares = ((network.hq_xyz[senders] - ends) ** 2).sum(axis=1)
        sender = self.dice.choices(senders, squares + 1)[0]
        handicap = np.zeros((self.count, self.count))
        handicap[sender, network.home[list(trips[sender])]] = 5 * self.cooler.typical_trip
        self.chain.set_handicap(handicap)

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
        doubt = 0.01 * search.network.rules.transport_cost + 1
        if self._cost < search.cost + doubt and (trips := self.chain.trips) != search.trips:
            search.offer(trips)
            self.hand_in_seconds = search.seconds - started

    def _any_of(self, span: Span) -> float:
        return between(span, self.dice.random())
