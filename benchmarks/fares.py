"""Scores Shanghai's fares against the operator's.

python -m benchmarks.fares
"""

import json
from collections import Counter
from datetime import date, datetime
from itertools import product

from benchmarks.options import options
from core.city import load_network
from core.network.fare import PricedRide

FOLDER = "shanghai-fares"
OLD_DAY, NEW_DAY = date(2026, 11, 30), date(2026, 12, 1)
LINK = "Airport"
_LINES = {"41": "Pujiang", "51": LINK}  # by the start of the operator's station code


def official_fares(network, data):
    """The old rule's fare between each two stops, by the cheapest way."""
    by_name = {(stop.line.id, stop.station.name): index for index, stop in enumerate(network.stops)}
    stops = {
        code: by_name[_LINES.get(code[:2]) or str(int(code[:2])), station["name"]]
        for station in json.loads((data / FOLDER / "old-matrix-stations.json").read_bytes())
        if (code := station["code"])
    }
    matrix = json.loads((data / FOLDER / "old-matrix.json").read_bytes())
    return [(*map(stops.get, pair.split(":")), int(cell["price"])) for pair, cell in matrix.items()]


def fare_of(network, rides, day):
    """Of a journey given as each ride's first and last stop."""
    noon = datetime(day.year, day.month, day.day, 12, tzinfo=network.timezone)
    return network.fares.fare([PricedRide(ride, (), noon, noon) for ride in rides], day)


def ways(network, start, end):
    """The journeys between two stops that stay within the gates, as `fare_of` takes them."""
    stops, points = network.stops, network.fares.stops
    if LINK not in (stops[start].line.id, stops[end].line.id):
        return [[(start, end)]]
    changes = [
        (link, other)
        for link in network.stops_of[stops[start if stops[start].line.id == LINK else end].line]
        for other in network.stops_at[stops[link].station]
        if other != link and points[other].point == points[link].point
    ]
    first, last = (changes if stops[at].line.id == LINK else [(at, at)] for at in (start, end))
    found = [
        [ride for ride in ((start, off), (on, metro_off), (link_on, end)) if ride[0] != ride[1]]
        for (off, on), (link_on, metro_off) in product(first, last)
    ]
    direct = [[(start, end)]] if stops[start].line is stops[end].line else []
    return [way for way in found if way] + direct


def cheapest(network, start, end, day):
    fares = (fare_of(network, way, day) for way in ways(network, start, end))
    return min(fares, key=lambda fare: fare.amount)


def score_old(network, official):
    """The number of pairs, by whether the fare is right and whether it is marked as an estimate."""
    fares = ((cheapest(network, start, end, OLD_DAY), fare) for start, end, fare in official)
    return Counter((ours.amount == fare, ours.is_estimate) for ours, fare in fares)


def score_new(network, data):
    """As `score_old`, for the sample under the new rule. It names stations, not stops."""
    metro = {}
    for index, stop in enumerate(network.stops):
        if not network.fares.stops[index].group:
            metro.setdefault(stop.station.name, []).append(index)
    counts = Counter()
    for line in (data / FOLDER / "new-sample.jsonl").read_text(encoding="utf-8").splitlines():
        row = json.loads(line)
        ends = product(metro[row["from"]], metro[row["to"]])
        ours = min(fare_of(network, [ride], NEW_DAY)[:3] for ride in ends)
        counts[ours[0] == row["newFare"], ours[2]] += 1
    return counts


def _print(title, counts):
    right, total = counts[True, False] + counts[True, True], counts.total()
    print(
        f"{title}: {right:,} of {total:,} right ({right / total:.2%}). Marked as estimates: "
        f"{counts[True, True]:,} of the right, "
        f"and {counts[False, True]:,} of the {total - right:,} wrong"
    )


def main():
    given = options(__doc__, FOLDER)
    network = load_network()
    official = official_fares(network, given.data)
    _print("Old rule, a fit", score_old(network, official))
    _print("New rule, the check", score_new(network, given.data))
    marked = sum(cheapest(network, start, end, NEW_DAY).is_estimate for start, end, _ in official)
    print(f"Under the new rule, {marked / len(official):.1%} of all pairs are marked as estimates")


if __name__ == "__main__":
    main()
