"""Short ways to write JSON Schema."""

from collections.abc import Iterable, Mapping

from bot.queries.answer_json import Json
from core.timetable.loads import Band, Basis
from core.timetable.service_day import Liveness

TEXT: Json = {"type": "string"}
FLAG: Json = {"type": "boolean"}
WHOLE: Json = {"type": "integer"}
NUMBER: Json = {"type": "number"}
TIME: Json = {"type": "string", "format": "date-time"}
DATE: Json = {"type": "string", "format": "date"}


def record(required: Mapping[str, Json], optional: Mapping[str, Json] = {}) -> Json:
    """It does not forbid other keys, since a later release may add some."""
    return {"type": "object", "properties": {**required, **optional}, "required": [*required]}


def list_of(item: Json) -> Json:
    """An array."""
    return {"type": "array", "items": item}


def map_of(value: Json) -> Json:
    """An object whose keys are data."""
    return {"type": "object", "additionalProperties": value}


def words(*choices: str) -> Json:
    """One of those strings."""
    return {"type": "string", "enum": [*choices]}


def or_null(schema: Json) -> Json:
    """That, or null."""
    return {"anyOf": [schema, {"type": "null"}]}


def ref(name: str) -> Json:
    """A schema among the description's components."""
    return {"$ref": f"#/components/schemas/{name}"}


def said(schema: Json, description: str) -> Json:
    """The schema with a description."""
    return {**schema, "description": description}


def _lower(members: Iterable[Band | Basis | Liveness]) -> list[str]:
    return [member.name.lower() for member in members]


BANDS = _lower(Band)
BASIS = said(words(*_lower(Basis)), "What the load rests on.")
LOAD = said(or_null(NUMBER), "A share of the train's rated capacity. Null without data.")
CROWDING = {"load": LOAD, "band": or_null(words(*BANDS)), "basis": BASIS}
LIVENESS = said(words(*_lower(Liveness)), "Whether a live source gives that day's times.")
COVERED_DATE = said(
    or_null(DATE), "If the timetable does not cover the day: the same weekday within its dates."
)
TEXTS = list_of(TEXT)
NAMES = said(map_of(TEXT), "By language code.")
