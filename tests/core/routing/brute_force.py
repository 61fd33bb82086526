"""Every sensible journey, by trying them all. It shares no code with the router."""

from typing import NamedTuple

PATIENCE_S = 90 * 60


class Ride(NamedTuple):
    ready_s: int
    departure_s: int
    arrival_s: int
    stops: tuple
    load_minutes: float


class Outcome(NamedTuple):
    duration_s: int
    transfers: int
    changing_s: int
    load_minutes: float

    def impedance(self, weights):
        time_cost = (self.duration_s - self.changing_s) / 60 + (
            self.changing_s / 60
        ) ** weights.alpha
        return weights.w1 * time_cost + weights.w2 * self.load_minutes**weights.beta


def sensible_journeys(network, day, origin, destination, start_s, banned=frozenset()):
    trips = network.schedule.trips(day)
    known = {}

    def rides_from(board, ready_s):
        if (board, ready_s) not in known:
            found = _first_arrivals(trips, board, ready_s)
            known[board, ready_s] = [ride for ride in found if banned.isdisjoint(ride.stops)]
        return known[board, ready_s]

    def station(stop):
        return network.stops[stop].station

    def passes_twice(rides):
        passed = []
        for ride in rides:
            stations = [station(stop) for stop in ride.stops]
            passed += stations[1:] if passed[-1:] == stations[:1] else stations
        return len(set(passed)) < len(passed)

    def one_train_would_do(rides):
        return any(
            other.stops[-1] == rides[-1].stops[-1] and other.arrival_s <= rides[-1].arrival_s
            for earlier in rides[:-1]
            for other in rides_from(earlier.stops[0], earlier.ready_s)
        )

    def extend(rides, boardings):
        for board, ready_s in boardings:
            for ride in rides_from(board, ready_s):
                longer = [*rides, ride]
                if passes_twice(longer) or one_train_would_do(longer):
                    continue
                if station(ride.stops[-1]) is destination:
                    yield _outcome(longer, start_s)
                elif len(longer) <= 5:
                    changes = network.changes[ride.stops[-1]].items()
                    yield from extend(
                        longer, [(to, ride.arrival_s + c.walk_s) for to, c in changes]
                    )

    outcomes = list(extend([], [(stop, start_s) for stop in network.stops_at[origin]]))
    fastest_s = min((each.duration_s for each in outcomes), default=0)
    return [each for each in outcomes if each.duration_s <= fastest_s + max(900, fastest_s / 2)]


def _first_arrivals(trips, board, ready_s):
    best = {}
    for trip in trips:
        stops = trip.pattern.stops
        for on in (position for position, stop in enumerate(stops) if stop == board):
            departure_s = trip.start_s + int(trip.timing.departures_s[on])
            if not ready_s <= departure_s <= ready_s + PATIENCE_S:
                continue
            now_s, load_minutes = departure_s, 0.0
            for off in range(on + 1, len(stops)):
                if stops[off] == board:
                    break
                arrival_s = trip.start_s + int(trip.timing.arrivals_s[off])
                load_minutes += trip.loads[off - 1] / 1000 * (arrival_s - now_s) / 60
                now_s = arrival_s
                key = stops[off], trip.pattern.heading
                if key not in best or (arrival_s, departure_s) < (
                    best[key].arrival_s,
                    best[key].departure_s,
                ):
                    best[key] = Ride(
                        ready_s, departure_s, arrival_s, stops[on : off + 1], load_minutes
                    )
    return best.values()


def _outcome(rides, start_s):
    riding_s = sum(ride.arrival_s - ride.departure_s for ride in rides)
    return Outcome(
        rides[-1].arrival_s - start_s,
        len(rides) - 1,
        rides[-1].arrival_s - rides[0].departure_s - riding_s,
        sum(ride.load_minutes for ride in rides),
    )
