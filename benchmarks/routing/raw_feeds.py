"""Our `fastest` against a scan that reads each raw feed on its own, with every difference's cause.

The first scan knows only the feed: a change with no stated time takes none. Where it differs, a
second is given our walks and change times, but only where the feed states no time. If that agrees,
they were the cause. If it is still earlier, we must match it once waits may be of any length, or
its journey must break one of our other limits.
"""

import os
import tempfile
from collections import Counter, defaultdict
from itertools import groupby, product
from math import inf
from random import Random

from benchmarks.options import options
from benchmarks.queries import random_query
from benchmarks.routing.raw_feed import RawFeed
from benchmarks.routing.raw_scan import Day, Scan
from core import PRESETS, Preference, load_recommender
from core.routing.limits import MAX_JOURNEY_S, MAX_TRANSFERS

_HOURS = (5, 23.75)
_NEITHER = "neither finds one"  # such a query tests little, so another is drawn
_MOST_DRAWS = 20  # for each query wanted


class Comparison:
    def __init__(self, path):
        self.metro = load_recommender(path)
        self.network = network = self.metro.network
        self.dates = network.schedule.sample_days()
        self.stops = defaultdict(set)  # ours, by the feed's stop and route
        for pattern in network.schedule.patterns():
            for stop, route in zip(pattern.stops, pattern.route_ids, strict=True):
                self.stops[network.stops[stop].id, route].add(stop)
        self.station_of = {stop.id: stop.station for stop in network.stops}
        self.feed = feed = RawFeed(path, {route for _, route in self.stops})
        self.days = [Day(feed, date) for date in self.dates]
        ours = {
            (stop.id, network.stops[other].id)
            for stop, transfers in zip(network.stops, network.transfers, strict=True)
            for other in transfers
        }
        self.plain = Scan(feed, feed.is_linked, lambda *_: 0)
        self.assuming = Scan(
            feed, lambda *pair: pair in ours or feed.is_linked(*pair), self._our_change_s
        )

    def _our_change_s(self, start, arriving, end, leaving):
        pairs = product(self.stops[start, arriving], self.stops[end, leaving])
        transfers = [self.network.transfers[one].get(other) for one, other in pairs]
        return max((transfer.walk_s for transfer in transfers if transfer), default=inf)

    def _by_stop_id(self, walks_s):
        stops, stops_at = self.network.stops, self.network.stops_at
        return {stops[stop].id: walks_s[one] for one in walks_s for stop in stops_at[one]}

    def verdict(self, number, query):
        day, zero = self.days[number], self.feed.zero(self.dates[number])
        time_s = int(query.time.timestamp()) - zero
        journey = self.metro.recommend(query).winners.get(Preference.FASTEST)
        ours_s = int(journey.end.timestamp()) - zero if journey else inf

        def earliest(scan, ends):
            return scan.earliest(day, *map(self._by_stop_id, ends), time_s, time_s + MAX_JOURNEY_S)

        plain_s, _ = earliest(self.plain, ({query.origin: 0}, {query.destination: 0}))
        if plain_s == ours_s:
            return "same" if journey else _NEITHER
        assuming_s, rides = earliest(self.assuming, query.end_walks_s(self.network))
        if assuming_s < ours_s:
            patient = self.metro.router().with_long_waits(query, MAX_JOURNEY_S)
            if patient and int(patient.end.timestamp()) - zero == assuming_s:
                return "a wait over 90 minutes"
            return self._shape_broken(rides)
        if assuming_s > ours_s:
            return "UNEXPLAINED: ours is earlier"
        if ours_s > plain_s:
            return "an assumed change time"
        has_end_walk = journey.access_s or journey.egress_s
        return "a walk at an end" if has_end_walk else "a change that the feed does not list"

    def _shape_broken(self, rides):
        if sum(not ride.is_in_seat for ride in rides) > MAX_TRANSFERS + 1:
            return "over 5 transfers"
        passed = [
            station
            for station, _ in groupby(
                self.station_of.get(call.stop, call.stop)
                for ride in rides
                for call in self.feed.calls[ride.run.trip][ride.on : ride.off + 1]
            )
        ]
        if len(set(passed)) < len(passed):
            return "a station passed twice"
        return "UNEXPLAINED: ours is later"


def compare(path, count):
    comparison, random, verdicts = Comparison(path), Random(0), Counter()
    network = comparison.network
    while verdicts.total() - verdicts[_NEITHER] < count and verdicts.total() < _MOST_DRAWS * count:
        number = verdicts.total() % len(comparison.dates)
        query = random_query(random, network, _HOURS, PRESETS["fastest"], comparison.dates[number])
        if query.walk_s(network) is None:  # or it is a walk, and no trip for a router
            verdicts[verdict := comparison.verdict(number, query)] += 1
            if verdict.startswith("UNEXPLAINED"):
                print(f"  {verdict}: {query.origin.name} to {query.destination.name}, {query.time}")
    listed = "; ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    print(f"| {path.stem} | {listed} |", flush=True)


def main():
    chosen = options(__doc__, needs="gtfs", queries=150, feeds="*")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        for path in sorted((chosen.data / "gtfs").glob(f"{chosen.feeds}.zip")):
            compare(path, chosen.queries)


if __name__ == "__main__":
    main()
