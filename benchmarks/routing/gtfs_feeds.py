"""Real feeds: `fastest` against the exact search, that against cafein, and the cost of starting."""

import os
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path
from random import Random

from benchmarks.commands import command
from benchmarks.options import options
from benchmarks.queries import random_query
from benchmarks.routing.rival import Rival
from core import PRESETS, load_recommender
from core.routing.limits import MAX_WAIT_S

_HOURS = (5, 23.75)  # so that a walk to the first train ends on the same date, for cafein


def why_not_offered(rival, query, journey):
    """Which of our rules cafein's journey breaks."""
    rides = [leg for leg in journey["legs"] if leg["type"] == "transit"]
    stops = [(int(ride["board_stop"][1:]), int(ride["alight_stop"][1:])) for ride in rides]

    def station(stop):
        return rival.network.stops[stop].station

    access_s, egress_s = query.end_walks_s(rival.network)
    if not rides or station(stops[0][0]) not in access_s or station(stops[-1][1]) not in egress_s:
        return "starts or ends with a walk that we do not offer"
    first_station, time = station(stops[0][0]), query.time
    ready_s = [time.hour * 3600 + time.minute * 60 + time.second + access_s[first_station]]
    for (before, (_, left)), (after, (joined, _)) in pairwise(zip(rides, stops, strict=True)):
        transfer = rival.network.transfers[left].get(joined)
        if transfer is None or before["arrival_s"] + transfer.walk_s > after["departure_s"]:
            return "transfers on one platform in less than the feed's time"
        ready_s.append(before["arrival_s"] + transfer.walk_s)
    if any(
        ride["departure_s"] - ready > MAX_WAIT_S for ride, ready in zip(rides, ready_s, strict=True)
    ):
        return "waits over 90 minutes"
    passed = [first_station]
    for ride, (on, off) in zip(rides, stops, strict=True):
        pattern = rival.trips[ride["trip_id"]].pattern
        first = pattern.stops.index(on)
        last = pattern.stops.index(off, first)
        if first in pattern.no_boarding or last in pattern.no_alighting:
            return "boards or alights where the feed forbids it"
        along = [station(stop) for stop in pattern.stops[first : last + 1]]
        passed += along[along[0] is passed[-1] :]
    return "passes a station twice" if len(set(passed)) < len(passed) else "UNEXPLAINED"


def compare(path, count, scratch):
    metro, random = load_recommender(path), Random(0)
    days = metro.days.samples()
    rivals = [Rival(day, scratch / f"{path.stem}{number}") for number, day in enumerate(days)]
    agreed = missed = same = 0
    reasons = Counter()
    for number in range(count):
        day, rival = days[number % len(days)], rivals[number % len(days)]
        query = random_query(random, metro.network, _HOURS, PRESETS["fastest"], day.date)
        while query.walk_s(metro.network) is not None:  # a walk, and no trip for a router
            query = random_query(random, metro.network, _HOURS, PRESETS["fastest"], day.date)
        found, exact = (
            [day.seconds(journey.end) for journey in answer.journeys[:1]]
            for answer in (metro.recommend(query), metro.recommend_exactly(query))
        )
        agreed += found == exact
        missed += bool(exact and not found)
        theirs = rival.earliest(query)
        if exact == ([theirs["arrival_s"]] if theirs else []):
            same += 1
        elif theirs and (not exact or theirs["arrival_s"] < exact[0]):
            reasons[why_not_offered(rival, query, theirs)] += 1
        else:
            reasons["OURS IS EARLIER"] += 1
    differences = "; ".join(f"{count} {reason}" for reason, count in reasons.most_common())
    print(f"| {path.stem} | {agreed} of {count} | {missed} | {same} | {differences} |", flush=True)


def main():
    chosen = options(__doc__, needs="gtfs", queries=500)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        os.environ["XDG_CACHE_HOME"] = folder
        command(scratch / "db", "compile")  # the search, so that only the feed is left to compile
        os.environ["METROBOT_NETWORK"] = str(chosen.data / "gtfs" / "nyc-subway-2018.zip")
        for name in ("compiling", "starting again"):
            trip = "route", "Astoria Blvd", "Wall St (line 2)", "--at", "2018-07-10T08:00", "--json"
            print(
                "New York, {}: {:.1f} s, {:.1f} s of CPU, {:.0f} MB".format(
                    name, *command(scratch / "db", *trip)
                )
            )
        print(
            "| Feed | `fastest` is exact | Missed | Exact equals cafein | Where cafein is earlier, "
            "it |"
        )
        for path in sorted((chosen.data / "gtfs").glob("*.zip")):
            compare(path, chosen.queries, scratch)


if __name__ == "__main__":
    main()
