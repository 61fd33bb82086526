"""The earliest arrival on a raw feed, by a plain connection scan (Dibbelt and others, 2018)."""

from bisect import bisect_left
from collections import defaultdict
from functools import cache
from math import inf
from typing import NamedTuple

from benchmarks.routing.raw_feed import Run


class Ride(NamedTuple):
    run: Run
    on: int  # positions among its trip's calls
    off: int
    is_in_seat: bool


class Day:
    """One day's connections, in order of departure."""

    def __init__(self, feed, day):
        self.feed, self.runs, self.follows = feed, [], defaultdict(list)
        for runs in feed.runs(day):
            numbers = {run: number for number, run in enumerate(runs, len(self.runs))}
            self.runs += runs
            for before, after in feed.continuations(runs):
                self.follows[numbers[before]].append(numbers[after])
        self.connections = sorted(
            (calls[at].departure_s + run.shift_s, calls[at + 1].arrival_s + run.shift_s, number, at)
            for number, run in enumerate(self.runs)
            for calls in [feed.calls[run.trip]]
            if calls[-1].arrival_s + run.shift_s > 0 and calls[0].arrival_s + run.shift_s < 108_000
            for at in range(len(calls) - 1)
        )


class Scan:
    """`assumed_s(stop, route, stop, route)` times a change that the feed gives no time for."""

    def __init__(self, feed, are_linked, assumed_s):
        self.feed, self.assumed_s = feed, assumed_s
        stops = {call.stop for calls in feed.calls.values() for call in calls}
        self.feeders = {end: [one for one in stops if are_linked(one, end)] for end in stops}
        self.change_s = cache(self._change_s)

    def _change_s(self, start, arriving, end, leaving):
        stated_s = self.feed.stated_s(start, arriving, end, leaving)
        return self.assumed_s(start, arriving[0], end, leaving[0]) if stated_s is None else stated_s

    def earliest(self, day, access_s, egress_s, time_s, until_s):
        """The arrival and its rides, or inf and none. The walks at the ends are by stop id."""
        feed, best_s, best = self.feed, inf, ()
        aboard = {}  # by run: the rides before it, and its own as far as boarding
        arrived = defaultdict(dict)  # by stop, then by what the rules see of a train
        for index in range(bisect_left(day.connections, (time_s,)), len(day.connections)):
            departure_s, arrival_s, number, at = day.connections[index]
            if departure_s > min(best_s, until_s):
                break
            run = day.runs[number]
            calls = feed.calls[run.trip]
            start, end = calls[at], calls[at + 1]
            train = run.route, run.trip if run.trip in feed.ruled_trips else None
            if start.can_board and time_s + access_s.get(start.stop, inf) <= departure_s:
                if number not in aboard or aboard[number][0]:
                    aboard[number] = (), Ride(run, at, at, False)
            elif start.can_board and number not in aboard:
                ways = [
                    rides
                    for stop in self.feeders[start.stop]
                    for before, (there_s, rides) in arrived[stop].items()
                    if there_s + self.change_s(stop, before, start.stop, train) <= departure_s
                ]
                if ways:
                    aboard[number] = min(ways, key=len), Ride(run, at, at, False)
            if number not in aboard:
                continue
            earlier, ride = aboard[number]
            is_last = at + 2 == len(calls)
            is_first_there = end.can_alight and arrival_s < arrived[end.stop].get(train, (inf,))[0]
            if not (is_last or is_first_there):
                continue
            rides = *earlier, ride._replace(off=at + 1)
            if is_first_there:
                arrived[end.stop][train] = arrival_s, rides
                if (end_s := arrival_s + egress_s.get(end.stop, inf)) < best_s and end_s <= until_s:
                    best_s, best = end_s, rides
            for onward in day.follows.get(number, ()) if is_last else ():
                aboard.setdefault(onward, (rides, Ride(day.runs[onward], 0, 0, True)))
        return best_s, best
