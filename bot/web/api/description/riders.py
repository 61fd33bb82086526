"""The schemas of weights, and of a rider's own data."""

from bot.web.api.description.shapes import (
    FLAG,
    NUMBER,
    TEXT,
    list_of,
    map_of,
    record,
    ref,
    said,
)

_WEIGHTS = {
    "w1": said(NUMBER, "Of time. With w2, it adds up to 1."),
    "w2": said(NUMBER, "Of crowding."),
    "alpha": said(NUMBER, "The exponent on the minutes spent at transfers."),
    "beta": said(NUMBER, "The exponent on the load-minutes."),
    "gamma": said(NUMBER, "Minutes for each transfer."),
    "delta": said(NUMBER, "Minutes for each unit of fare above the ordinary one."),
}
_BOUNDS = record({"minimum": NUMBER, "maximum": NUMBER, "excludes_minimum": FLAG})

SCHEMAS = {
    "Weights": record(_WEIGHTS),
    "NewWeights": record({"weights": said(record({}, _WEIGHTS), "Any that is left out stays.")}),
    "Presets": record(
        {
            "default": TEXT,
            "presets": map_of(ref("Weights")),
            "bounds": record(dict.fromkeys(_WEIGHTS, _BOUNDS)),
        }
    ),
    "Rider": record(
        {
            "weights": ref("Weights"),
            "step_free": FLAG,
            "language": TEXT,
            "places": list_of(
                record({"name": TEXT, "end": said(TEXT, "Valid as `from` or `to`.")})
            ),
        }
    ),
}
