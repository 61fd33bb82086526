"""Answers as JSON. Scripts depend on these keys: add to them, and never change them."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from core.advice.expresses import is_express
from core.errors import InputError
from core.network.fare import Fare
from core.network.infrastructure import Station
from core.network.model import Network
from core.places.endpoint_search import Named
from core.places.location import Endpoint, nearest_station
from core.planner import Plan
from core.routing.journey import Doubts, Journey, Leg
from core.routing.recommender import Recommendation
from core.timetable.loads import Basis

Json: TypeAlias = dict[str, Any]

EXIT_CODES = {"unknown_station": 1, "ambiguous_station": 1, "invalid": 2}


class RefusalError(Exception):
    """A query that gets a status and a message instead of routes."""

    def __init__(
        self, status: str, message: str, suggestions: Sequence[Named] | None = None
    ) -> None:
        super().__init__(message)
        self.answer: Json = {"status": status, "routes": [], "message": message}
        if suggestions is not None:
            self.answer["suggestions"] = [named.name for named in suggestions]
            self.answer["suggestion_ids"] = [named.id for named in suggestions]


def refusal_json(error: InputError | RefusalError) -> Json:
    """The answer to a query that could not be made."""
    refusal = error if isinstance(error, RefusalError) else RefusalError("invalid", str(error))
    return refusal.answer


def answer_json(network: Network, plan: Plan) -> Json:
    """The answer to one query."""
    found, query = plan.found, plan.found.query
    live = {"hindrance": _hindrance(network, plan)}
    if found.journeys:
        routes = [_route(network, journey, found) for journey in found.journeys]
        places = {"from_place": _place(query.origin), "to_place": _place(query.destination)}
        return {"status": "ok", "routes": routes, "is_exact": found.is_exact, **places, **live}
    if found.walk_s is not None:
        message = (
            f"No train is needed: it is a walk of about {max(1, round(found.walk_s / 60))} min."
        )
        return RefusalError("same_station", message).answer | {"walk_s": found.walk_s}
    if query.goes_nowhere:
        name = _place(query.origin) or nearest_station(query.origin).name
        message = f"You are there already: both ends are {name}."
        return RefusalError("same_station", message).answer
    message = " ".join([_why_none(network, plan), *_what_exists(network, plan)])
    return RefusalError("no_service", message).answer | {
        "is_exact": found.is_exact,
        "long_wait_route": plan.long_wait and _route(network, plan.long_wait, found),
        **live,
    }


def _why_none(network: Network, plan: Plan) -> str:
    query, coverage = plan.found.query, network.schedule.coverage
    if not plan.found.is_exact:
        return "The search reached its limit before it found a journey. Set fewer conditions."
    if plan.hindrance:
        from bot.queries.live_json import hindrance_sentences

        return hindrance_sentences(network, plan.hindrance, query.time)
    if coverage and not coverage[0] <= query.time.date() <= coverage[1]:
        return f"The timetable only covers {coverage[0]} to {coverage[1]}."
    if plan.obstacles:
        named = ", ".join(f"{kind} {subject.name}" for kind, subject in plan.obstacles)
        return f"No journey meets every condition. There is one without: {named}."
    if query.step_free and not (plan.nearest or plan.long_wait):
        return "No step-free journey makes this trip. A station or its trains have steps."
    if query.arrive_by:
        return "No train gets there by that time."
    return "No train makes this trip at that time."


def _what_exists(network: Network, plan: Plan) -> Iterator[str]:
    if plan.nearest:
        yield f"The nearest journey leaves at {plan.nearest.departure:%H:%M on %Y-%m-%d}."
    if journey := plan.long_wait:
        yield (
            f"Beyond the limits on waits and length, a journey leaves at "
            f"{journey.departure:%H:%M on %Y-%m-%d} and arrives at {journey.arrival:%H:%M}: see "
            "long_wait_route."
        )
        if leg := journey.longest_connection:
            yield (
                f"It waits {round(leg.wait_s / 60)} min at {leg.board.station.name}, for the "
                f"{leg.departure:%H:%M}."
            )
    if ride := plan.other_mode:
        yield (
            f"{'The bus' if ride.service.is_bus else 'Route'} {ride.service.name} runs from "
            f"{ride.board.name} to {ride.alight.name} that day, but its route_type "
            f"{ride.service.route_type} is left out. To plan with it, set METROBOT_ROUTE_TYPES=all."
        )
    if network.has_faults:
        yield "Rows of the feed were left out, so a train may be missing: run `metrobot check`."


def _route(network: Network, journey: Journey, found: Recommendation) -> Json:
    weights, terms = journey.weights, journey.terms
    return {
        "departure": journey.departure,
        "arrival": journey.arrival,
        "transfers": journey.transfers,
        "inferred_walks": terms.inferred_walks,
        "doubles_back_at": journey.doubles_back_at and journey.doubles_back_at.name,
        "access_s": journey.access_s,
        "egress_s": journey.egress_s,
        "entrance": journey.entrance and journey.entrance.name,
        "exit": journey.exit and journey.exit.name,
        "fare": journey.fare and _fare(journey.fare),
        "premium": terms.premium,
        "step_free_doubts": journey.doubts and _doubts(journey.doubts),
        "time_cost": round(weights.time_cost(terms), 6),
        "crowding_cost": round(weights.crowding_cost(terms), 6),
        "impedance": round(weights.impedance(terms), 6),
        "wins": [preference for preference, winner in found.winners.items() if winner is journey],
        "live_data": journey.liveness.name.lower(),
        "alerts": _alerts(network, journey),
        "legs": [_leg(network, leg) for leg in journey.legs],
    }


def _alerts(network: Network, journey: Journey) -> list[Json]:
    if not journey.alerts:
        return []
    from bot.queries.live_json import alert_json  # its words are slow to import

    return [alert_json(network, alert, journey.start) for alert in journey.alerts]


def _hindrance(network: Network, plan: Plan) -> Json | None:
    if not plan.hindrance:
        return None
    from bot.queries.live_json import hindrance_json

    return hindrance_json(network, plan.hindrance, plan.found.query.time)


def _place(end: Endpoint) -> str | None:
    return None if isinstance(end, Station) or end.place is None else end.place.name


def _fare(fare: Fare) -> Json:
    amount = float(fare.amount) if fare.amount % 1 else int(fare.amount)
    return {"amount": amount, "currency": fare.currency, "is_estimate": fare.is_estimate}


def _doubts(doubts: Doubts) -> Json:
    return {
        "stations": [station.name for station in doubts.stations],
        "lines": [line.id for line in doubts.lines],
    }


def _leg(network: Network, leg: Leg) -> Json:
    return {
        "line": leg.line.id,
        "towards": leg.headsign.name,
        "from": leg.board.station.name,
        "to": leg.alight.station.name,
        "from_stop_id": leg.board.id,
        "to_stop_id": leg.alight.id,
        "trip_id": leg.trip_id,
        "stops": [station.name for station in leg.stations],
        "departure": leg.departure,
        "arrival": leg.arrival,
        "walk_s": leg.transfer.walk_s,
        "is_walk_inferred": leg.transfer.is_inferred,
        "wait_s": leg.wait_s,
        "load": None if leg.load is None else round(leg.load, 6),
        "is_load_live": Basis.LIVE in leg.calls.bases,
        "emptiest_car": leg.emptiest_car and leg.emptiest_car.position,
        "delay_s": leg.delay_s,
        "arrival_delay_s": leg.arrival_delay_s,
        "last_train": leg.is_among_last,
        "is_express": is_express(network, leg),
    }
