"""The schemas of the network, its names and its crowding."""

from bot.web.api.description.shapes import (
    BANDS,
    BASIS,
    COVERED_DATE,
    DATE,
    FLAG,
    LOAD,
    NAMES,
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

_NAMED = {"id": TEXT, "name": TEXT, "names": NAMES}
_ENDS = {"from": said(TEXT, "A station's id."), "to": TEXT}
_SEGMENT = {"line": TEXT, **_ENDS}
_BAND = words(*BANDS, "no_data", "no_trains")
_DAY = {
    "now": TIME,
    "at": TIME,
    "date": said(DATE, "The service day."),
    "has_loads": said(FLAG, "Some load of that day is known: typical, live or reported."),
    "network_has_loads": said(FLAG, "The same, but of `covered_date` where there is one."),
    "typical": said(TEXT, "The kind of day that the loads are typical of."),
    "provenance": said(or_null(TEXT), "Where the loads come from."),
    "note": said(or_null(TEXT), "Set if the timetable does not cover the day."),
    "covered_date": COVERED_DATE,
}
_CLOSURE = {
    "id": TEXT,
    "text": TEXT,
    "stations": TEXTS,
    "partly_closed_stations": said(
        TEXTS, "Closed to one line, platform or direction. Some may be in `stations` too."
    ),
    "stretches": said(list_of(TEXTS), "Each as the ids of its stations, in order."),
    "lines": TEXTS,
    "one_way_segments": said(list_of(record(_SEGMENT)), "Closed in that direction."),
}
_CHANGE = {"type": "array", "prefixItems": [WHOLE, _BAND, BASIS], "minItems": 3, "maxItems": 3}

SCHEMAS = {
    "Named": record({**_NAMED, "kind": words("station", "place"), "lines": TEXTS}),
    "SearchResults": record({"results": list_of(ref("Named"))}),
    "Network": record(
        {
            "name": TEXT,
            "names": NAMES,
            "timezone": TEXT,
            "languages": said(TEXTS, "Of the stations' names. The network's own comes first."),
            "is_schematic": said(FLAG, "Whether x and y are a diagram's, and not to scale."),
            "guessed_positions": said(TEXTS, "The stations that the data gives no position."),
            "stations": list_of(
                record({**_NAMED, "x": WHOLE, "y": said(WHOLE, "Downwards."), "lines": TEXTS})
            ),
            "lines": list_of(record({**_NAMED, "short_names": NAMES, "colour": TEXT})),
            "segments": list_of(
                record(_SEGMENT, {"via": said(TEXTS, "The stations passed without calling.")})
            ),
            "walks": said(list_of(record(_ENDS)), "Transfers between two stations."),
            "attribution": said(
                list_of(record({"text": TEXT, "url": TEXT})), "To be shown with the data."
            ),
        }
    ),
    "Crowding": record(
        {
            **_DAY,
            "segments": list_of(record({**_SEGMENT, "band": _BAND, "load": LOAD, "basis": BASIS})),
            "closures": list_of(record(_CLOSURE)),
        }
    ),
    "DayOfCrowding": record(
        {
            **_DAY,
            "step_s": said(WHOLE, "The length of a step. Step 0 begins at 03:00."),
            "segments": list_of(
                record({**_SEGMENT, "changes": said(list_of(_CHANGE), "[step, band, basis]")})
            ),
            "closures": list_of(record({**_CLOSURE, "steps": list_of(WHOLE)})),
        }
    ),
}
