"""What it takes to draw a route and word it for a rider, beyond a batch's answer."""

from bot.queries.answer_json import Json
from bot.web.api.advantages import advantages_json
from bot.web.api.coverage import covered_date
from core.network.infrastructure import Station
from core.network.model import Network
from core.places.location import Endpoint, nearest_station
from core.planner import Plan
from core.routing.journey import Journey, Leg
from core.timetable.loads import FULL, Band, Basis


def add_details(network: Network, answer: Json, plan: Plan) -> None:
    """To the plan's own answer, in place."""
    query, nearest = plan.found.query, plan.nearest
    answer["from"], answer["to"] = _end(network, query.origin), _end(network, query.destination)
    answer["time"] = query.time
    answer["nearest_start"] = nearest and nearest.start
    answer["covered_date"] = covered_date(network, query.time.date())
    if plan.hindrance:
        origin, destination = plan.hindrance.open_ends or (None, None)
        answer["hindrance"] |= {
            "nearest_open_from_id": origin and origin.id,
            "nearest_open_to_id": destination and destination.id,
        }
    for route, journey in routes_in(answer, plan):
        route |= timing_json(journey) | advantages_json(plan.found, journey)
        for leg_json, leg in zip(route["legs"], journey.legs, strict=True):
            leg_json |= _leg(leg)


def routes_in(answer: Json, plan: Plan) -> list[tuple[Json, Journey]]:
    """Each route in the plan's answer, with its journey."""
    routes = list(zip(answer["routes"], plan.found.journeys, strict=True))
    if plan.long_wait:
        routes.append((answer["long_wait_route"], plan.long_wait))
    return routes


def timing_json(journey: Journey) -> Json:
    """From door to door."""
    return {
        "start": journey.start,
        "end": journey.end,
        "duration_s": journey.duration_s,
        "is_estimate": journey.is_estimate,
    }


def load_json(load: int, basis: Basis) -> Json:
    """`load` is in thousandths. One that rests on nothing is a stand-in, and is not given."""
    is_known = basis != Basis.NONE
    return {
        "load": load / FULL if is_known else None,
        "band": Band.of(load).name.lower() if is_known else None,
        "basis": basis.name.lower(),
    }


def _end(network: Network, end: Endpoint) -> Json:
    named = end if isinstance(end, Station) else end.place
    return {
        "id": named and named.id,
        "name": named and named.name,
        "names": {network.language: named.name, **named.translations} if named else {},
        "station_id": nearest_station(end).id,
    }


def _leg(leg: Leg) -> Json:
    return {
        "stop_ids": [station.id for station in leg.stations],
        "towards_names": dict(leg.headsign.translations),
        "is_added": leg.is_added,
        "becomes_line": None if leg.alight.line is leg.line else leg.alight.line.id,
        "hops": [{"seconds": hop.seconds, **load_json(hop.load, hop.basis)} for hop in leg.hops],
    }
