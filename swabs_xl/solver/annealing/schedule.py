"""Which runs to make: many short ones that breed a population, or one long one on a large day."""

import math
import random

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import tuning
from swabs_xl.solver.annealing.chain import Chain, Span
from swabs_xl.solver.annealing.cooling import POLISH, Cooler, Stage, between, full_run, reheat
from swabs_xl.solver.annealing.moves import ANY_MOVE, ANY_MOVE_OR_GRAFT, ONLY_STOPS
from swabs_xl.solver.annealing.population import Member, Population
from swabs_xl.solver.annealing.state import MOST_DONORS
from swabs_xl.solver.graph.levels import count_prices
from swabs_xl.solver.graph.network import Trips
from swabs_xl.solver.search import Search


def anneal(search: Search, seed: int) -> None:
    if search.network.reachable.any():
        _Annealer(search, seed).run()


def drop_needless_stops(search: Search) -> None:
    if search.trips:
        _Annealer(search, 0).tidy()


class _Annealer:
    def __init__(self, search: Search, seed: int) -> None:
        self.search, self.count = search, len(search.network.districts)
        self.hand_in_seconds = 0.0
        self.chain = Chain(search.network, seed, search.spend)
        self.cooler = Cooler(search, self.chain)
        self.dice = random.Random(seed)
        self._followed: Floats | None = None
        self._is_rough = count_prices(search.network) > tuning.BANDS_FOR_PLANS
        self._error = 0.0  # of the chain's cost, where it has prices in bands

    def run(self) -> None:
        search = self.search
        self.chain.adopt(search.trips)
        if self._is_rough:
            self._error = search.cost - self._cost
        self._cool([Stage(1, ANY_MOVE, (1, 1))], tuning.DESCENT)
        self._set_scale()
        # A descent's moves are slow, so the population may be larger than it seems now.
        if self._affordable_population() >= tuning.SMALLEST_POPULATION / 4:
            self._cool(full_run(ANY_MOVE, *tuning.FIRST_RUN), tuning.FOUNDING)
        if (size := self._affordable_population()) >= tuning.SMALLEST_POPULATION:
            # Workers that bred from one best plan would all be caught in its outline.
            self._evolve(size, with_best=search.has_start)
            while not search.over:
                self._evolve(size, with_best=False)
        else:
            self._run_long()

    def _run_long(self) -> None:
        search, self.cooler.guide = self.search, self._follow_the_lp
        self._set_scale()
        self._cool(full_run(ANY_MOVE, *tuning.FIRST_RUN), math.inf)
        while search.seconds_left > 4 * self.hand_in_seconds + 1 and not search.over:
            self._set_scale()
            self.chain.adopt(search.trips)
            self._followed = None
            self._cool(full_run(ANY_MOVE, *tuning.LATER_LONG_RUN), math.inf)

    def _follow_the_lp(self) -> None:
        """A large day has too few moves for each district to find its long relays unaided."""
        if (costs := self.search.reduced_costs) is not None and costs is not self._followed:
            self._followed = costs
            self.chain.aim(tuning.AIMING * costs)
            self.chain.set_guiding_penalty(tuning.FOLLOWING * costs)

    def _affordable_population(self) -> int:
        founding_seconds = tuning.FOUNDING * self.count * self.cooler.seconds_per_move
        return int(
            min(MOST_DONORS, tuning.FOUNDING_SHARE * self.search.seconds_left / founding_seconds)
        )

    def tidy(self) -> None:
        """A plan that is cheap enough may still have a stop that it does not need."""
        self.chain.set_guiding_penalty(None)
        self.chain.adopt(self.search.trips)
        self.chain.walk(ONLY_STOPS, min(tuning.POLISHING * self.count, tuning.MOST_TIDYING), (0, 0))
        self._hand_in()

    def _evolve(self, size: int, *, with_best: bool) -> None:
        search, chain = self.search, self.chain
        population = Population(search.network, size)
        if with_best:
            population.consider(search.cost, search.trips)
        while len(population.members) < size and not search.over:
            self._set_scale()
            chain.adopt({})  # even a hot chain keeps the outline of its last plan
            if self.dice.random() < tuning.CHANCE_TO_LEAN:
                self._lean_towards_the_lp()
            stages = full_run(
                ANY_MOVE,
                self._any_of(tuning.FOUNDING_TEMPERATURE),
                self._any_of(tuning.FOUNDING_PENALTY_CAP),
            )
            self._breed(population, stages, tuning.FOUNDING)
        idle, search.is_breeding = 0, True
        while idle < tuning.PATIENCE and not search.over:
            before = population.ranked()
            chain.borrow_from([member.trips for member in before])
            for member in before:
                if self.dice.random() < tuning.CHANCE_TO_REHEAT:
                    self._reheat(population, member)
                else:
                    self._cross(
                        population, member.trips, tuning.CROSSING_TEMPERATURE, tuning.CHANCE_TO_SHUN
                    )
            for rank in tuning.REFINED_RANKS:
                if self.dice.random() < tuning.CHANCE_TO_REHEAT_THE_REFINED:
                    self._reheat(population, population.ranked()[rank])
                else:
                    self._cross(
                        population, population.ranked()[rank].trips, tuning.REFINING_TEMPERATURE, 0
                    )
            gain = before[0].cost - population.ranked()[0].cost
            idle = 0 if gain > tuning.LEAST_GAIN * self.cooler.typical_trip else idle + 1

    def _cross(self, population: Population, parent: Trips, temperature: Span, shun: float) -> None:
        if self.search.over:
            return
        self._set_scale()
        self.chain.adopt(parent)
        if parent and self.dice.random() < shun:
            self._shun_a_long_trip(parent)
        stages = full_run(
            ANY_MOVE_OR_GRAFT, self._any_of(temperature), self._any_of(tuning.CROSSING_PENALTY_CAP)
        )
        self._breed(population, stages, tuning.CROSSING)

    def _reheat(self, population: Population, parent: Member) -> None:
        if self.search.over:
            return
        self._set_scale()
        self.chain.adopt(parent.trips)
        temperature = self._any_of(tuning.REHEATING_TEMPERATURE)
        penalty_cap = self._any_of(tuning.REHEATING_PENALTY_CAP)
        self._cool(reheat(ANY_MOVE_OR_GRAFT, temperature, penalty_cap), tuning.REHEATING)
        trip = self.cooler.typical_trip
        has_moved = abs(self._cost - parent.cost) > tuning.REHEATED_FAR_ENOUGH * trip
        if has_moved and self._cost < self.search.cost + tuning.WORTH_POLISHING_A_REHEAT * trip:
            self._cool(POLISH, tuning.POLISHING / 3)
        population.consider(self._cost, self.chain.trips)

    def _breed(self, population: Population, stages: list[Stage], moves_each: int) -> None:
        self._cool(stages, moves_each)
        if self._cost < self.search.cost + tuning.WORTH_POLISHING * self.cooler.typical_trip:
            self._cool(POLISH, tuning.POLISHING)
        population.consider(self._cost, self.chain.trips)

    def _cool(self, stages: list[Stage], moves_each: float) -> None:
        seconds = self.search.seconds_left - 2 * self.hand_in_seconds
        self.cooler.run(stages, moves_each * self.count, seconds)
        self._hand_in()

    def _lean_towards_the_lp(self) -> None:
        if self.search.reduced_costs is not None:
            self.chain.set_guiding_penalty(self.search.reduced_costs * self._any_of(tuning.LEANING))

    def _shun_a_long_trip(self, trips: Trips) -> None:
        """Long trips hold a plan's outline in place, and temperature alone seldom moves them."""
        network, senders = self.search.network, list(trips)
        ends = network.lab_xyz[[trips[sender][0] for sender in senders]]
        squares = ((network.hq_xyz[senders] - ends) ** 2).sum(axis=1)
        sender = self.dice.choices(senders, squares + 1)[0]
        guiding_penalty = np.zeros((self.count, self.count))
        guiding_penalty[sender, network.home[list(trips[sender])]] = (
            tuning.SHUNNING * self.cooler.typical_trip
        )
        self.chain.set_guiding_penalty(guiding_penalty)

    def _set_scale(self) -> None:
        """Trips set the scale, unless what is left to gain dwarfs them."""
        search = self.search
        trip = search.verdict.transport_cost / self.count
        to_gain = (search.cost - search.lower_bound) / self.count
        if to_gain > 2 * trip and (
            trip == 0 or self.dice.random() < tuning.CHANCE_OF_A_WIDER_SCALE
        ):
            trip = self._any_of((max(trip, to_gain / 100), to_gain))
        self.cooler.typical_trip = trip

    @property
    def _cost(self) -> float:
        return self.search.loose_bound + self.chain.excess + self._error

    def _hand_in(self) -> None:
        search, started = self.search, self.search.seconds
        # The chain's distances are a little off, so near ties are priced exactly.
        doubt = 0.01 * search.network.rules.transport_cost + 1
        if self._is_rough:
            doubt += tuning.WORTH_POLISHING * self.cooler.typical_trip
        if self._cost < search.cost + doubt and (trips := self.chain.trips) != search.trips:
            cost = search.try_trips(trips)
            if self._is_rough and cost <= search.cost:
                self._error += cost - self._cost
            self.hand_in_seconds = search.seconds - started

    def _any_of(self, span: Span) -> float:
        return between(span, self.dice.random())
