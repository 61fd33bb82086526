"""Reads one line of a batch."""

from collections.abc import Mapping

import orjson

from bot.queries.maker import WISH_KEYS, QueryMaker
from core.errors import InputError
from core.feeds.table import column_key
from core.routing.query import Query

_KEYS = frozenset({"from", "to", "at", "arrive_by", "weights", "preset", "step_free", *WISH_KEYS})


def batch_query(maker: QueryMaker, line: str) -> Query:
    """The query of one line of a batch."""
    try:
        fields = orjson.loads(line)
    except orjson.JSONDecodeError as error:
        raise InputError(f"This is not JSON: {error.msg}. Write one object on each line.") from None
    if isinstance(fields, dict) and not fields.keys() <= _KEYS:
        fields = {column_key(key): value for key, value in fields.items()}
        _refuse_unread(fields)
    if not (
        isinstance(fields, dict)
        and isinstance(fields.get("from"), str)
        and isinstance(fields.get("to"), str)
    ):
        raise InputError('A line needs "from" and "to", each a name in quotes.')
    return maker.query(fields["from"], fields["to"], fields)


def _refuse_unread(fields: Mapping[str, object]) -> None:
    """Other keys are the caller's own, but these were surely meant to change the answer."""
    has_time = "at" in fields or "arrive_by" in fields
    for key in fields:
        if key in ("avoid", "lines", "k"):
            raise InputError(
                f'A line cannot set "{key}". Give it as an option, for the whole batch.'
            )
        if key in ("time", "when", "departure", "arrival", "arriveby") and not has_time:
            raise InputError(f'"{key}" is not read. Give the time as "at" or "arrive_by".')
