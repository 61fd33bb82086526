"""The schemas of routes and departures."""

from bot.queries.answer_json import Json
from bot.web.api.advantages import ADVANTAGES
from bot.web.api.description.shapes import (
    BANDS,
    COVERED_DATE,
    CROWDING,
    FLAG,
    LIVENESS,
    LOAD,
    NAMES,
    NUMBER,
    TEXT,
    TEXTS,
    TIME,
    WHOLE,
    list_of,
    or_null,
    record,
    ref,
    said,
    words,
)
from core.routing.preference import Preference

_STATUS = said(words("ok", "no_service", "same_station"), "Any but `ok` comes with a `message`.")
_IS_ESTIMATE = said(FLAG, "The trains were built from headways, and are not published ones.")
_DELAY = said(or_null(WHOLE), "Seconds behind the timetable. Null without a live prediction.")
_TIMING = {
    "start": said(TIME, "When the rider sets out."),
    "end": said(TIME, "When the rider is there."),
    "duration_s": WHOLE,
    "is_estimate": _IS_ESTIMATE,
}
_TOWARDS = {"towards": TEXT, "towards_names": NAMES}
_UNLESS_A_POSITION = said(or_null(TEXT), "Null for a position.")
_END = record(
    {"id": _UNLESS_A_POSITION, "name": _UNLESS_A_POSITION, "names": NAMES, "station_id": TEXT}
)
_ADVANTAGES = {
    "is_offered": said(FLAG, "It is the best, or differs enough from it to be worth showing."),
    "advantages": said(list_of(words(*ADVANTAGES)), "Those that a rider would notice."),
}


def _with_details(keys: dict[str, Json]) -> dict[str, Json]:
    return {
        key: said(schema, f"With `details=true`. {schema.get('description', '')}".strip())
        for key, schema in keys.items()
    }


_LEG = record(
    {
        "line": said(TEXT, "The line's id."),
        "towards": TEXT,
        "from": TEXT,
        "to": TEXT,
        "from_stop_id": TEXT,
        "to_stop_id": TEXT,
        "trip_id": said(TEXT, "The feed's own, at boarding."),
        "stops": said(TEXTS, "The names of the stations called at, with both ends."),
        "departure": TIME,
        "arrival": TIME,
        "walk_s": said(WHOLE, "The walk from the train before."),
        "is_walk_inferred": said(FLAG, "The feed does not give that walk."),
        "wait_s": WHOLE,
        "load": LOAD,
        "is_load_live": FLAG,
        "emptiest_car": said(or_null(WHOLE), "From 1 at the front."),
        "delay_s": _DELAY,
        "arrival_delay_s": _DELAY,
        "last_train": said(FLAG, "It is the day's last train, or nearly."),
        "is_express": FLAG,
    },
    _with_details(
        {
            "stop_ids": said(TEXTS, "The station ids of `stops`."),
            "towards_names": NAMES,
            "is_added": said(FLAG, "The train is in no timetable, so its delays mean nothing."),
            "becomes_line": said(or_null(TEXT), "A through train's line where the rider alights."),
            "hops": said(
                list_of(record({"seconds": WHOLE, **CROWDING})), "From each of `stops` to the next."
            ),
        }
    ),
)
_ROUTE = record(
    {
        "departure": said(TIME, "Of the first train."),
        "arrival": said(TIME, "Of the last train."),
        "transfers": WHOLE,
        "inferred_walks": WHOLE,
        "doubles_back_at": said(or_null(TEXT), "Where riding past and back is the only way."),
        "access_s": said(WHOLE, "The walk to the first station."),
        "egress_s": said(WHOLE, "The walk from the last."),
        "entrance": or_null(TEXT),
        "exit": or_null(TEXT),
        "fare": or_null(record({"amount": NUMBER, "currency": TEXT, "is_estimate": FLAG})),
        "premium": said(NUMBER, "How much of the fare is above the ordinary one."),
        "step_free_doubts": said(
            or_null(record({"stations": TEXTS, "lines": TEXTS})), "Not known to be step-free."
        ),
        "time_cost": NUMBER,
        "crowding_cost": NUMBER,
        "impedance": said(NUMBER, "w1 × time_cost + w2 × crowding_cost. The least is the best."),
        "wins": said(list_of(words(*Preference)), "`balanced` means the weights that were given."),
        "live_data": LIVENESS,
        "alerts": list_of(ref("Alert")),
        "legs": list_of(ref("Leg")),
    },
    _with_details(_TIMING | _ADVANTAGES),
)
_HINDRANCE = record(
    {
        "alerts": list_of(ref("Alert")),
        "cancelled_trip_id": or_null(TEXT),
        "skipped_station": or_null(TEXT),
        "nearest_open_from": or_null(TEXT),
        "nearest_open_to": or_null(TEXT),
    },
    _with_details({"nearest_open_from_id": or_null(TEXT), "nearest_open_to_id": or_null(TEXT)}),
)
_ROUTE_ANSWER = record(
    {"status": _STATUS, "routes": said(list_of(ref("Route")), "The best comes first.")},
    {
        "message": TEXT,
        "is_exact": said(FLAG, "False if the search reached its limit."),
        "from_place": or_null(TEXT),
        "to_place": or_null(TEXT),
        "hindrance": said(or_null(_HINDRANCE), "Why the answer is not the timetable's own."),
        "long_wait_route": said(or_null(ref("Route")), "One that only a long wait rules out."),
        "walk_s": said(WHOLE, "Where the trip is quickest on foot."),
        **_with_details(
            {
                "from": _END,
                "to": _END,
                "time": said(TIME, "The time asked for."),
                "nearest_start": said(or_null(TIME), "With no route: that of the nearest one."),
                "covered_date": COVERED_DATE,
            }
        ),
    },
)
_OPTION = record(
    {
        **_TIMING,
        "departure": TIME,
        "arrival": TIME,
        "lines": TEXTS,
        "transfers": WHOLE,
        **CROWDING,
        "band_s": said(record(dict.fromkeys(BANDS, WHOLE)), "The seconds on trains in each band."),
        "is_asked": said(FLAG, "It is the one for the time asked for."),
        "is_calmer": said(FLAG, "It is the one to take instead."),
    }
)
_PLATFORM = record(
    {
        "line": TEXT,
        **_TOWARDS,
        "trains": said(list_of(ref("Train")), "The next ones."),
        "first": ref("Train"),
        "last": ref("Train"),
    }
)

SCHEMAS = {
    "RouteAnswer": _ROUTE_ANSWER,
    "Route": _ROUTE,
    "Leg": _LEG,
    "Alert": record(
        {
            "id": TEXT,
            "header": TEXT,
            "description": TEXT,
            "effect": said(TEXT, "As GTFS Realtime names it."),
            "is_severe": FLAG,
            "start": or_null(TIME),
            "end": or_null(TIME),
            "header_translations": NAMES,
        }
    ),
    "TripDepartures": record(
        {
            "status": _STATUS,
            "departures": said(list_of(_OPTION), "Each has the load of its fullest hop."),
        },
        {"message": TEXT},
    ),
    "StationDepartures": record(
        {
            "status": words("ok"),
            "station": ref("Named"),
            "time": TIME,
            "is_closed": FLAG,
            "is_estimate": _IS_ESTIMATE,
            "live_data": LIVENESS,
            "alerts": list_of(ref("Alert")),
            "platforms": list_of(_PLATFORM),
        }
    ),
    "Train": record({"departure": TIME, **_TOWARDS, "delay_s": _DELAY, **CROWDING}),
}
