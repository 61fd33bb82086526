"""An exact search that judges the router's answers. It shares no code with the router.

`Judge` reads the timetable, `_Rules` says which journeys count, and `_Bounds` only saves time.
A call is one train at one stop. Calls are numbered train by train.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise, zip_longest
from math import inf
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

PATIENCE_S = 90 * 60  # the longest wait for a train, and the most time to spare
LONGEST_S = 6 * 3600
EXTRA_WALK_S = 8 * 60  # at the two ends, beyond what the fastest journey walks
_NEVER = 10**11  # more than any time or exposure


@dataclass(frozen=True)
class Question:
    access: dict  # seconds of walking, by station
    egress: dict
    time_s: int
    arrive_by: bool = False
    not_before_s: int | None = None  # with `arrive_by`
    weights: tuple = (1, 0, 1, 1, 0, 0)  # w1, w2, alpha, beta, gamma, and delta if there is one
    avoided: frozenset = frozenset()  # stops
    via: object = None  # a station
    line: object = None
    change_at: object = None  # a station
    no_change_at: frozenset = frozenset()  # stations
    max_transfers: int = 5
    may_double_back: bool = False


class Outcome(NamedTuple):
    duration_s: int
    transfers: int
    transfer_s: int
    exposure: int  # thousandths of capacity, times seconds
    premium: float = 0
    inferred_walks: int = 0
    walk_s: int = 0  # at the two ends

    def impedance(self, weights, transfer_s=None):
        w1, w2, alpha, beta, gamma, delta = (*weights, 0)[:6]
        minutes = (self.transfer_s if transfer_s is None else transfer_s) / 60
        time_cost = self.duration_s / 60 + (minutes**alpha - minutes) + gamma * self.transfers
        time_cost += delta * self.premium + gamma * self.inferred_walks
        return w1 * time_cost + w2 * (self.exposure / 60_000) ** beta


class Optimum(NamedTuple):
    impedance: float
    duration_s: int
    transfers: int
    exposure: int


class _Ride(NamedTuple):
    on: int  # the calls at which the rider gets on and off
    off: int
    ready_s: int
    direction: int
    through: object  # the via, if the train was chosen for passing it


class _Journey(NamedTuple):
    rides: tuple = ()
    start_s: int = 0  # of the access walk
    transfer_s: int = 0
    exposure: int = 0
    owes_via: bool = False


def detour_limit_s(fastest_s, premium_s=0):
    return min(LONGEST_S, fastest_s + max(900, fastest_s // 2, premium_s))


def walk_limit_s(fastest, weights):
    """Of the outcomes that tie as the fastest, the best sets the limit."""
    ranks = ((round(o.impedance(weights), 6), o.transfers, o.exposure, o.walk_s) for o in fastest)
    return min(ranks)[-1] + EXTRA_WALK_S


class Judge:
    def __init__(self, day, step_free=False):
        network = day.network
        self.stops = network.stops
        self.transfers = _step_free_transfers(network) if step_free else network.transfers
        self.no_way_in, self.no_way_out = (
            {stop for stop, answer in answers.items() if step_free and answer is False}
            for answers in (network.step_free.entering, network.step_free.leaving)
        )
        self.premiums = network.fares.premiums(day.date) if network.fares else {}
        self.stop_at, self.arrival_s, self.departure_s, trains = [], [], [], []
        self.exposed_on_arrival, self.exposed_on_departure = [], []  # since the train set out
        self.boards = [[] for _ in self.stops]  # (departure, call, run, rides), in order
        loads, runs, run_numbers = day.loads.loads.tolist(), cache(_runs), {}
        for trip, first in zip(day.timetable.trips, day.timetable.first_calls, strict=False):
            self.stop_at += trip.pattern.stops
            self.arrival_s += (trip.start_s + trip.timing.arrivals_s).tolist()
            self.departure_s += (trip.start_s + trip.timing.departures_s).tolist()
            exposed, is_barred = 0, step_free and trip.pattern.is_step_free is False
            for call, run in enumerate(runs(trip.pattern, trip.timing), int(first)):
                if call > first:
                    exposed += loads[call - 1] * (self.arrival_s[call] - self.arrival_s[call - 1])
                dwell_s = self.departure_s[call] - self.arrival_s[call]
                self.exposed_on_arrival.append(exposed)
                self.exposed_on_departure.append(exposed + loads[call] * dwell_s)
                trains.append(first)
                if (onward := run[1]) and not is_barred:
                    number = run_numbers.setdefault(run, len(run_numbers))
                    departure = self.departure_s[call], call, number, onward
                    self.boards[self.stop_at[call]].append(departure)
        for board in self.boards:
            board.sort()
        self.station_at = [self.stops[stop].station for stop in self.stop_at]
        exposed = self.exposed_on_arrival, self.exposed_on_departure
        columns = trains, self.stop_at, self.arrival_s, self.departure_s, *exposed
        self.calls = np.array(columns, dtype=np.int64)
        # The first transfer from every stop, the second, and so on, as (to which stop or -1, walk).
        walks = (
            [(to, transfer.walk_s) for to, transfer in onto.items()] for onto in self.transfers
        )
        self.nth_transfers = [np.array(nth).T for nth in zip_longest(*walks, fillvalue=(-1, 0))]
        self.trains = lru_cache(5000)(self._trains)

    def departures(self, stop, from_s, until_s):
        board = self.boards[stop]
        return board[bisect_left(board, (from_s,)) : bisect_left(board, (until_s + 1,))]

    def _trains(self, stop, ready_s, through):
        """By (alight stop, direction): the arrival and the two calls of the first train there."""
        firsts, seen = {}, set()
        for departure_s, on, run, onward in self.departures(stop, ready_s, ready_s + PATIENCE_S):
            if run in seen:  # it follows an earlier train with the same calls and running times
                continue
            seen.add(run)
            for end, away, ride_s in onward:
                is_first = end not in firsts or departure_s + ride_s < firsts[end][0]
                if is_first and (not through or through in self.station_at[on + 1 : on + away]):
                    firsts[end] = departure_s + ride_s, on, on + away
        return firsts

    def score(self, question, legs):
        """Legs are (board stop, alight stop, departure, arrival). None if they break a rule."""
        rules = _Rules(self, question)
        journeys = [rules.unstarted]
        for board, alight, departure_s, arrival_s in legs:
            journeys = [
                longer
                for journey in journeys
                for longer in rules.one_ride_more(journey, departure_s, departure_s)
                for on, off, *_ in longer.rides[-1:]
                if (self.stop_at[on], self.stop_at[off]) == (board, alight)
                and (self.departure_s[on], self.arrival_s[off]) == (departure_s, arrival_s)
                and rules.allow_last_ride(longer)
            ]
        whole = (journey for journey in journeys if journey.rides and rules.outcome(journey))
        return min(
            (rules.outcome(journey) for journey in whole if rules.is_latest(journey)), default=None
        )

    def every_outcome(self, question):
        """Of all journeys, whatever the limits that the fastest sets. Nothing is pruned."""
        rules = _Rules(self, question)
        journeys = [rules.unstarted]
        while journeys:
            longer = rules.one_ride_more(journeys.pop(), *rules.window_s(LONGEST_S))
            for journey in filter(rules.allow_last_ride, longer):
                journeys.append(journey)
                if (outcome := rules.outcome(journey)) and rules.is_latest(journey):
                    yield outcome

    def optimum(self, question, hints=()):
        """The optimum of each preference, or None. Hints are legs, and only make it quicker."""
        rules = _Rules(self, question)
        scores = (self.score(question, legs) for legs in {tuple(map(tuple, h)) for h in hints})
        known = [outcome for outcome in scores if outcome]

        def least(cost, most_transfers, floor=None, below=inf):
            """Depth-first branch and bound. `floor` is the least cost at or above an outcome."""

            def cost_if_admissible(outcome):
                fits = outcome.duration_s <= bounds.limit_s and outcome.transfers <= most_transfers
                return cost(outcome) if fits and outcome.walk_s <= most_walk_s else inf

            def search(journeys):
                nonlocal best
                hopeful = [
                    (bound, journey)
                    for journey in journeys
                    if (bound := bounds.least(journey, floor or cost, most_transfers)) < best
                ]
                for bound, journey in sorted(hopeful, key=itemgetter(0)):
                    if bound < best and rules.allow_last_ride(journey):
                        outcome = rules.outcome(journey)
                        is_better = outcome and cost_if_admissible(outcome) < best
                        if is_better and rules.is_latest(journey):
                            best = cost(outcome)
                            known.append(outcome)
                        if len(journey.rides) <= most_transfers:
                            search(rules.one_ride_more(journey))

            best = min([below, *map(cost_if_admissible, known)])
            search(bounds.first_rides)
            return best

        def as_fast(journeys):
            for journey in journeys:
                if bounds.least(journey, duration, most) <= fastest_s and rules.allow_last_ride(
                    journey
                ):
                    outcome = rules.outcome(journey)
                    if outcome and outcome.duration_s == fastest_s and rules.is_latest(journey):
                        yield outcome
                    if len(journey.rides) <= most:
                        yield from as_fast(rules.one_ride_more(journey))

        weights, most, most_walk_s = question.weights, question.max_transfers, inf
        hinted_s = min((outcome.duration_s for outcome in known), default=LONGEST_S)
        bounds = _Bounds(rules, detour_limit_s(hinted_s))
        duration = attrgetter("duration_s")
        soonest_s = min((bounds.least(j, duration, most) for j in bounds.first_rides), default=inf)
        # With nothing to beat, a search could roam for hours down a dead end. So widen it in steps.
        for slack_s in (1, 300, 900, 1800, 3600, inf):
            fastest_s = least(duration, most, below=soonest_s + slack_s)
            if fastest_s < soonest_s + slack_s:
                break
        else:
            return None
        # x ** alpha - x falls until here, and only then rises.
        cheapest_s = 60 * weights[2] ** (1 / (1 - weights[2])) if weights[2] > 1 else 0

        def least_impedance():
            return least(
                lambda outcome: outcome.impedance(weights),
                most,
                floor=lambda one: one.impedance(weights, max(one.transfer_s, cheapest_s)),
            )

        premium_s, delta = 0, sum(weights[5:])
        if delta and self.premiums:  # of the fastest journeys, the best sets the limit
            bounds = _Bounds(rules, fastest_s)
            least_impedance()
            tied = (outcome for outcome in known if outcome.duration_s == fastest_s)
            premium_s = int(60 * delta * min(tied, key=lambda one: one.impedance(weights)).premium)
        ends = question.access.values(), question.egress.values()
        if sum(max(walks_s) - min(walks_s) for walks_s in ends) > EXTRA_WALK_S:
            most_walk_s = walk_limit_s(as_fast(bounds.first_rides), weights)
        if detour_limit_s(fastest_s, premium_s) != bounds.limit_s:
            bounds = _Bounds(rules, detour_limit_s(fastest_s, premium_s))
        fewest = least(attrgetter("transfers"), most)
        exposure = least(attrgetter("exposure"), min(most, fewest + 1))
        impedance = least_impedance()
        return Optimum(impedance, fastest_s, fewest, exposure)


def _step_free_transfers(network):
    """A listed walk holds. Any other needs the street at both ends, and time for the lifts."""
    known, kept = network.step_free, [{} for _ in network.stops]
    for start, transfers in enumerate(network.transfers):
        for end, transfer in transfers.items():
            if (start, end) in known.walks_s:
                walk_s = known.walks_s[start, end]
            elif False in (known.leaving.get(start), known.entering.get(end)):
                walk_s = None
            else:
                walk_s = transfer.walk_s and transfer.walk_s + known.extra_walk_s
            if walk_s is not None:
                kept[start][end] = transfer._replace(walk_s=walk_s)
    return kept


def _runs(pattern, timing):
    """For each call: the stops ahead, and ((stop, direction), calls away, seconds) of its rides."""
    stops, runs = pattern.stops, []
    for on, board in enumerate(stops):
        onward, off = {}, on
        for off in () if on in pattern.no_boarding else range(on + 1, len(stops)):
            if stops[off] == board and off not in pattern.no_boarding:
                break
            if off not in pattern.no_alighting and stops[off] != board:
                ride_s = int(timing.arrivals_s[off] - timing.departures_s[on])
                onward.setdefault(stops[off], ((stops[off], pattern.direction), off - on, ride_s))
        runs.append((stops[on : off + 1], tuple(onward.values())))
    return runs


class _Rules:
    """The journeys that answer one question."""

    def __init__(self, judge, question):
        self.judge, self.question = judge, question
        self.unstarted = _Journey(owes_via=question.via is not None)

    def window_s(self, limit_s):
        """The times between which a journey of at most that duration lies."""
        time_s, not_before_s = self.question.time_s, self.question.not_before_s
        if not self.question.arrive_by:
            return time_s, time_s + limit_s
        return max(time_s - limit_s, -inf if not_before_s is None else not_before_s), time_s

    def boardings(self, journey, from_s, until_s):
        """(stop, ready, start of the journey). With arrive-by, any departure between the times."""
        judge, question = self.judge, self.question
        if journey.rides:
            off = journey.rides[-1].off
            for stop, transfer in judge.transfers[judge.stop_at[off]].items():
                yield stop, judge.arrival_s[off] + transfer.walk_s, journey.start_s
            return
        for stop, place in enumerate(judge.stops):
            if (walk_s := question.access.get(place.station)) is None or stop in judge.no_way_in:
                continue
            if question.arrive_by:
                for ready_s in {
                    departure[0] for departure in judge.departures(stop, from_s, until_s)
                }:
                    if ready_s - walk_s >= self.window_s(LONGEST_S)[0]:
                        yield stop, ready_s, ready_s - walk_s
            else:
                yield stop, question.time_s + walk_s, question.time_s

    def one_ride_more(self, journey, from_s=None, until_s=None):
        """Every way to ride on, allowed or not."""
        judge, via, rides = self.judge, self.question.via, journey.rides
        for stop, ready_s, start_s in self.boardings(journey, from_s, until_s):
            owed = journey.owes_via and judge.stops[stop].station is not via
            for through in (None, via) if owed else (None,):
                for (_, direction), (_, on, off) in judge.trains(stop, ready_s, through).items():
                    if self.question.arrive_by and not rides and judge.departure_s[on] > ready_s:
                        continue  # it comes again when the rider is ready at its departure
                    if owed and not through and via in judge.station_at[on + 1 : off]:
                        continue  # the same train comes again as one through the via
                    gap_s = judge.departure_s[on] - judge.arrival_s[rides[-1].off] if rides else 0
                    exposure = judge.exposed_on_arrival[off] - judge.exposed_on_departure[on]
                    yield _Journey(
                        (*rides, _Ride(on, off, ready_s, direction, through)),
                        start_s,
                        journey.transfer_s + gap_s,
                        journey.exposure + exposure,
                        owed and via not in judge.station_at[on : off + 1],
                    )

    def allow_last_ride(self, journey):
        """Whether the last ride keeps the rules, given that those before it do."""
        question, station_at, rides = self.question, self.judge.station_at, journey.rides
        last = rides[-1]
        if len(rides) - 1 > question.max_transfers or not self.is_available(last.on, last.off):
            return False
        if len(rides) == 1:
            return True
        left = rides[-2].off
        if left == last.on or {station_at[left], station_at[last.on]} & set(question.no_change_at):
            return False
        return not any(
            self.one_train_would_do(half)
            or (self.calls_twice(half) and not question.may_double_back)
            for half in self.halves(rides)
            if len(half) > 1
        )

    def is_available(self, on, off):
        avoided = self.question.avoided
        return not avoided or avoided.isdisjoint(self.judge.stop_at[on : off + 1])

    def halves(self, rides):
        """The rides before and after the via, as (on, off, ready, met).

        `met` holds the question's `line` and `change_at`, if they are met by the end of that ride.
        """
        judge, question = self.judge, self.question
        halves, met, left_at = [[]], frozenset(), None
        for on, off, ready_s, *_ in rides:
            if left_at and question.change_at in (left_at, judge.station_at[on]):
                met |= {question.change_at}
            left_at = judge.station_at[off]
            if question.via and len(halves) == 1 and question.via in judge.station_at[on : off + 1]:
                cut = judge.station_at.index(question.via, on)
                if cut > on:
                    met |= self.line_met(on, cut)
                    halves[0].append((on, cut, ready_s, met))
                    on, ready_s = cut, judge.arrival_s[cut]
                halves.append([])
            if on < off:
                met |= self.line_met(on, off)
                halves[-1].append((on, off, ready_s, met))
        return halves

    def line_met(self, on, off):
        judge, line = self.judge, self.question.line
        is_met = line and any(judge.stops[s].line is line for s in judge.stop_at[on : off + 1])
        return {line} if is_met else set()

    def calls_twice(self, half):
        """Whether the last ride of a half calls where an earlier one has."""
        *earlier, last = (self.judge.station_at[on : off + 1] for on, off, *_ in half)
        onward = set(last[1:] if last[0] is earlier[-1][-1] else last)
        return not all(map(onward.isdisjoint, earlier))

    def one_train_would_do(self, half):
        """Whether one train would get from an earlier boarding to the end of a half as early."""
        judge, (_, off, _, met) = self.judge, half[-1]
        alight = judge.stop_at[off]
        for on, _, ready_s, met_then in half[:-1]:
            board = judge.stop_at[on]
            if judge.stops[board].line is judge.stops[alight].line and met_then == met:
                for direction in (0, 1):
                    train = judge.trains(board, ready_s, None).get((alight, direction))
                    if train and train[0] <= judge.arrival_s[off] and self.is_available(*train[1:]):
                        return True
        return False

    def outcome(self, journey):
        """None unless the journey may end here."""
        judge, question, off = self.judge, self.question, journey.rides[-1].off
        if journey.owes_via or judge.station_at[off] not in question.egress:
            return None
        if judge.stop_at[off] in judge.no_way_out:
            return None
        met = frozenset().union(*(half[-1][3] for half in self.halves(journey.rides) if half))
        if met != {question.line, question.change_at} - {None}:
            return None
        end_s = judge.arrival_s[off] + question.egress[judge.station_at[off]]
        if question.arrive_by and not 0 <= question.time_s - end_s <= PATIENCE_S:
            return None
        duration_s = (question.time_s if question.arrive_by else end_s) - journey.start_s
        if duration_s > LONGEST_S:
            return None
        rides = [(judge.stop_at[ride.on], judge.stop_at[ride.off]) for ride in journey.rides]
        premium = sum(judge.premiums.get(ride, 0) for ride in rides)
        inferred = sum(judge.transfers[a[1]][b[0]].is_inferred for a, b in pairwise(rides))
        access_s = question.access[judge.station_at[journey.rides[0].on]]
        walk_s = access_s + question.egress[judge.station_at[off]]
        costs = journey.transfer_s, journey.exposure, premium, inferred, walk_s
        return Outcome(duration_s, len(rides) - 1, *costs)

    def is_latest(self, journey):
        """With arrive-by, whether no later departure gets the same route there in time."""
        judge, question, rides = self.judge, self.question, journey.rides
        by_s = question.time_s - question.egress[judge.station_at[rides[-1].off]]

        def is_in_time(now_s):
            left = None
            for on, off, _, direction, through in rides:
                board, alight = judge.stop_at[on], judge.stop_at[off]
                now_s += 0 if left is None else judge.transfers[left][board].walk_s
                train = judge.trains(board, now_s, through).get((alight, direction))
                if not train or train[0] > by_s:
                    return False
                now_s, left = train[0], alight
            return True

        later = judge.departures(judge.stop_at[rides[0].on], rides[0].ready_s + 1, by_s)
        return not (question.arrive_by and any(is_in_time(departure[0]) for departure in later))


class _Bounds:
    """The best that a rider could do from each call on, if free to take any train.

    That rider only has to keep off avoided stops, pass the via and end in time, and pays no
    premium, so does at least as well as any journey. The end, the transfer time and the exposure
    are each minimised alone, for each number of rides left.
    """

    def __init__(self, rules, limit_s):
        judge, question = rules.judge, rules.question
        self.question, self.limit_s, self.arrival_s = question, limit_s, judge.arrival_s
        from_s, until_s = rules.window_s(limit_s)
        is_open = np.array([stop not in question.avoided for stop in range(len(judge.stops))])
        _, stop, arrival_s, departure_s, *_ = judge.calls
        calls = np.flatnonzero(is_open[stop] & (departure_s >= from_s) & (arrival_s <= until_s))
        train, stop, arrival_s, departure_s, exposed_off, exposed_on = judge.calls[:, calls]
        self.places = dict(zip(calls.tolist(), range(len(calls)), strict=True))
        # A stretch is a train's calls between two gaps, which nobody can ride across.
        stretch = np.cumsum((np.diff(calls, prepend=-1) > 1) | (np.diff(train, prepend=-1) > 0))
        is_via = np.array([place.station is question.via for place in judge.stops])[stop]
        egress_s = np.array([question.egress.get(place.station, _NEVER) for place in judge.stops])
        end_s = arrival_s + egress_s[stop]
        earliest_end_s = until_s - PATIENCE_S if question.arrive_by else from_s
        can_end = (earliest_end_s <= end_s) & (end_s <= until_s)

        # All departures by stop and time, and each transfer with the first of them that it makes.
        order = np.argsort(stop * _NEVER + departure_s, kind="stable")
        board_stop, board = stop[order], (stop * _NEVER + departure_s)[order]
        transfers = []
        for to_stop, walk_s in judge.nth_transfers:
            off = order[to_stop[board_stop] >= 0]
            to = to_stop[stop[off]]
            first = board.searchsorted(to * _NEVER + arrival_s[off] + walk_s[stop[off]])
            first += np.append(order, -1)[first] == off  # not the train just left
            is_made = np.append(board_stop, -1)[first] == to
            transfers.append((off[is_made], first[is_made]))

        def after_a_transfer(on_boarding):
            from_then_on = _least_onward(on_boarding[order], board_stop)
            least = np.full(len(calls), _NEVER)
            for off, first in transfers:
                least[off] = np.minimum(least[off], from_then_on[first])
            return least

        def staying_aboard(on_alighting):
            least = np.append(_least_onward(on_alighting, stretch)[1:], _NEVER)
            return np.where(np.diff(stretch, append=-1) == 0, least, _NEVER)

        def tables(on, off, end):
            """The least still to pay on leaving a train, by [owes the via][rides left][call].

            A ride costs `on` at its first call plus `off` at its last, and the end costs `end`.
            """
            free, owing = [np.where(can_end, end, _NEVER)], [np.full(len(calls), _NEVER)]
            for _ in range(question.max_transfers):
                if question.via:
                    aboard = staying_aboard(off + free[-1])
                    at_via = np.minimum(off + free[-1], aboard)
                    still_owing = staying_aboard(np.where(is_via, at_via, off + owing[-1]))
                    owing.append(after_a_transfer(on + np.where(is_via, aboard, still_owing)))
                onward = after_a_transfer(on + staying_aboard(off + free[-1]))
                free.append(np.minimum(free[0], onward))
            return [[table.data for table in layers] for layers in (free, owing)]

        self.end_s = tables(0, 0, end_s)
        # Transfer time is departures less arrivals. `least` takes off the first of those arrivals.
        self.transfer_s = tables(departure_s, -arrival_s, arrival_s)
        self.exposure = tables(-exposed_on, exposed_off, 0)
        self.first_rides = [  # those that can end in time
            journey
            for journey in rules.one_ride_more(rules.unstarted, from_s, until_s)
            if self.least(journey, attrgetter("duration_s"), question.max_transfers) <= limit_s
        ]

    def least(self, journey, floor, most_transfers):
        """No journey that starts so, and is within the limits, costs less."""
        rides, start_s, transfer_s, exposure, owes = journey
        off, transfers, least = rides[-1].off, len(rides) - 1, inf
        if (place := self.places.get(off)) is None:
            return inf
        for left in range(most_transfers - transfers, -1, -1):
            end_s = self.end_s[owes][left][place]
            duration_s = (self.question.time_s if self.question.arrive_by else end_s) - start_s
            if end_s >= _NEVER or duration_s > self.limit_s:
                break  # fewer rides cannot do better
            outcome = Outcome(
                duration_s,
                transfers + left,
                transfer_s + self.transfer_s[owes][left][place] - self.arrival_s[off],
                exposure + self.exposure[owes][left][place],
            )
            least = min(least, floor(outcome))
        return least


def _least_onward(values, groups):
    """For each value, the least of it and those after it in its group. `groups` never falls."""
    lift = groups * (4 * _NEVER)  # puts every later group out of reach
    return np.minimum.accumulate((values + lift)[::-1])[::-1] - lift
