"""Answers as JSON. Scripts depend on these keys: add to them, and never change them."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from core.network.model import Station
from core.routing.journey import Journey, Leg
from core.routing.recommender import Recommendation

Json: TypeAlias = dict[str, Any]

EXIT_CODES = {"unknown_station": 1, "ambiguous_station": 1, "invalid": 2}


class RefusalError(Exception):
    """A query that gets a status and a message instead of routes."""

    def __init__(
        self, status: str, message: str, suggestions: Sequence[Station] | None = None
    ) -> None:
        super().__init__(message)
        self.answer: Json = {"status": status, "routes": [], "message": message}
        if suggestions is not None:
            self.answer["suggestions"] = [station.name for station in suggestions]
            self.answer["suggestion_ids"] = [station.id for station in suggestions]


def answer_json(found: Recommendation, following: Journey | None = None) -> Json:
    """`following` is the nearest journey, where the query has none."""
    query = found.query
    if found.journeys:
        return {"status": "ok", "routes": [_route(journey, found) for journey in found.journeys]}
    if query.origin is query.destination:
        return RefusalError(
            "same_station", f"You are there already: both ends are {query.origin.name}."
        ).answer
    message = (
        "No train gets there by that time."
        if query.arrive_by
        else "No train makes this trip at that time."
    )
    if following:
        message += f" The nearest journey leaves at {following.departure:%H:%M on %Y-%m-%d}."
    return RefusalError("no_service", message).answer


def _route(journey: Journey, found: Recommendation) -> Json:
    legs = [_leg(leg) for leg in journey.legs]
    riding_min, changing_min, load_minutes = journey.trial.terms()
    weights = journey.weights
    return {
        "departure": legs[0]["departure"],
        "arrival": legs[-1]["arrival"],
        "transfers": journey.transfers,
        "time_cost": round(weights.time_cost(riding_min, changing_min), 6),
        "crowding_cost": round(weights.crowding_cost(load_minutes), 6),
        "impedance": round(weights.impedance(riding_min, changing_min, load_minutes), 6),
        "wins": [preference for preference, winner in found.winners.items() if winner is journey],
        "legs": legs,
    }


def _leg(leg: Leg) -> Json:
    board, alight, load = leg.board, leg.alight, leg.load
    return {
        "line": board.line.id,
        "towards": leg.towards(),
        "from": board.station.name,
        "to": alight.station.name,
        "from_stop_id": board.id,
        "to_stop_id": alight.id,
        "departure": leg.departure,
        "arrival": leg.arrival,
        "walk_s": leg.change.walk_s,
        "wait_s": leg.wait_s,
        "load": None if load is None else round(load, 6),
        "last_train": leg.is_among_last,
    }
