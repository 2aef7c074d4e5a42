"""Every tuned figure of the search for plans. They come from trials on the days of
docs/performance.md, so measure again after changing one.

Temperature is in typical trips: a move that costs that much more is taken about one time in three.
The penalty cap is the most that misplaced samples cost, in typical trips for a typical district's.
A pair is a range, to cool through or to draw from.
"""

from typing import NamedTuple


class Standstill(NamedTuple):
    """When auto may end early."""

    earliest: float  # of the planned time
    still_for: float  # of the time so far
    gain: float  # of the cost, that still counts as standing still
    gap: float  # that must be proven


# How long auto plans for. A first day of the contest needs this to find its narrow optimum.
SECONDS_PER_DISTRICT, LABS_LIKE_A_DISTRICT, FEWEST_SECONDS = 0.28, 4, 3
CLOSING_SECONDS_PER_PLACE = 0.0012  # kept back from the limit, for the steps after the search
# A gain of this share of the cost, this late in the planned time, makes that so much longer.
WORTHWHILE_GAIN, LATE, LONGER = 0.001, 0.8, 1.5
FAIR_GAP = 0.005  # a proven gap that is good enough to show
BESIDE_ITS_BOUND = Standstill(earliest=1 / 3, still_for=0.5, gain=0, gap=0.0002)
# The Change cost, or many prices, rule out most outlines of a plan, so such a day settles sooner.
WITH_FEW_TIES = Standstill(earliest=0.35, still_for=0.25, gain=0.0002, gap=FAIR_GAP)
# Many prices make each move slow, and seldom leave anything to find behind a close bound.
WITH_MANY_PRICES = Standstill(earliest=0.15, still_for=0.6, gain=0, gap=0.001)

# Moves for each district, in each kind of run
DESCENT, FOUNDING, CROSSING, REHEATING, POLISHING = 100, 400, 150, 170, 600
MOST_TIDYING = 50_000  # moves in all
CHANCE_OF_ANOTHER_MOVE = 0.15  # in the same trial, since a relay often needs two changes at once

# A full run finds a plan's outline, balances its relays, and then settles single stops.
OUTLINE_SHARE, BALANCING_SHARE, SETTLING_SHARE = 0.78, 0.12, 0.10
FREEZING_TEMPERATURE = 0.2  # below it, the outline hardly changes
BALANCED_TEMPERATURE, COLD = 0.05, 0.002
HARDENED_PENALTY_CAP, FULL_PENALTY_CAP = 35, 500  # the last is as good as the true prices
REHEAT_SHARE = 0.7  # of a reheat is hot
POLISH_TEMPERATURES = 0.04, 0.008, 1e-5  # low enough to keep the trips, and only trade their stops

# The temperature and penalty cap at which runs start
FIRST_RUN = 0.3, 5  # also the one long run of a large day
LATER_LONG_RUN = 0.1, 35
FOUNDING_TEMPERATURE, FOUNDING_PENALTY_CAP = (0.25, 0.7), (2, 60)  # wide, so that founders differ
CROSSING_TEMPERATURE, CROSSING_PENALTY_CAP = (0.12, 0.45), (3, 100)
REFINING_TEMPERATURE = 0.04, 0.15
REHEATING_TEMPERATURE, REHEATING_PENALTY_CAP = (0.25, 0.6), (100, 500)

# A long run follows the LP. A trip's reduced cost counts so many times in choosing what to try, and
# so many in judging it.
AIMING, FOLLOWING = 5, 0.5

# The population
FOUNDING_SHARE = 0.1  # of the time left
SMALLEST_POPULATION = 12  # with fewer, one long run does better
ALIKE = 0.3  # two plans are, if the links in only one of them are at most this share of both
REFINED_RANKS = (0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8)  # these also get a gentle run
CHANCE_TO_REHEAT, CHANCE_TO_REHEAT_THE_REFINED = 0.6, 0.75  # in place of the usual run
CHANCE_TO_SHUN, SHUNNING = 0.4, 5  # a long trip, and by how many typical trips
CHANCE_TO_LEAN, LEANING = 0.3, (0.2, 1)  # a founder towards the LP, and by what share of its costs
CHANCE_OF_A_WIDER_SCALE = 0.4  # where much more is left to gain than the trips cost
# In typical trips: how near the best a run must end to be polished, and the least gain that counts
WORTH_POLISHING, WORTH_POLISHING_A_REHEAT, REHEATED_FAR_ENOUGH, LEAST_GAIN = 0.2, 0.3, 0.03, 0.01
PATIENCE = 7  # generations without a gain, before a new population is founded

# When the proof gives its core to the search for plans
PROOF_SHARE = 0.1  # of auto's planned time, once it has a fair gap
GOOD_GAP, STALLED_SHARE = 0.0008, 1 / 6  # otherwise: of that gap, closed in half of the time

# The most bands of price. Two test costs and all the penalties make eight prices.
BANDS_FOR_PLANS, BANDS_FOR_CUTS = 24, 8
