"""Reads the trip that a query string asks for."""

import asyncio
import re

from bot.queries.answer_json import RefusalError
from bot.queries.maker import WISH_KEYS, Options, QueryMaker
from bot.services import Services
from bot.web.api.parameters import Parameters
from core.errors import InputError
from core.routing.query import Query

TRIP_KEYS = (
    *("from", "to", "at", "arrive_by", "preset", "weights", "step_free"),
    *WISH_KEYS,
    *("avoid", "lines"),
)
MAX_K = 10
MAX_LISTED = 30


async def read_trip(services: Services, given: Parameters) -> Query:
    """As the command line would. Raises InputError or RefusalError.

    Asked with `lang` or `details`, a refusal names its `parameter`, so that a form can mark it.
    """
    if "from" not in given or "to" not in given:
        raise InputError('Give "from" and "to": each a station, a place or geo:LAT,LON.')
    try:  # in a thread, since a misspelt name takes milliseconds to look up
        return await asyncio.to_thread(_query, services, given)
    except (InputError, RefusalError):
        if "lang" in given or given.flag("details"):
            await asyncio.to_thread(_refuse_first_fault, services, given)
        raise


def _refuse_first_fault(services: Services, given: Parameters) -> None:
    """Adds the keys one by one, so of two that contradict each other the later is refused."""
    keys = [key for key in (*TRIP_KEYS, "k") if key in given]
    for count, key in enumerate(keys, start=1):
        try:
            _query(services, given.only(keys[:count]))
        except (InputError, RefusalError) as error:
            refusal = (
                error if isinstance(error, RefusalError) else RefusalError("invalid", str(error))
            )
            refusal.answer["parameter"] = key
            raise refusal from None


def _query(services: Services, given: Parameters) -> Query:
    """Without `to`, the trip ends where it starts, so that the start can be tried alone."""
    options = Options(
        at=given.time_text("at"),
        arrive_by=given.time_text("arrive_by"),
        preset=given.text("preset"),
        weights=_weights(given),
        lines=",".join(_names(services, given, "lines")) or None,
        avoid=_names(services, given, "avoid"),
        k=given.count("k", MAX_K),
        via=given.text("via"),
        by_line=given.text("by_line"),
        change_at=given.text("change_at"),
        no_change_at=_names(services, given, "no_change_at"),
        step_free=given.flag("step_free"),
    )
    origin = str(given.text("from"))
    maker = QueryMaker(services.city, options, services.clock)
    return maker.query(origin, given.text("to") or origin)


def _weights(given: Parameters) -> str | None:
    """With commas, as a JSON list, or as the key repeated for each number."""
    values = given.texts("weights")
    if any("," in value for value in values):
        return str(given.text("weights")).strip("[]")
    return ",".join(values) or None


def _names(services: Services, given: Parameters, key: str) -> list[str]:
    """As `_weights`. A station whose own name has a comma stays whole."""
    names: list[str] = []
    for value in given.texts(key):
        is_whole = services.search.called(value) or value in services.network.stations
        parts = [value] if is_whole else re.split("[,，]", value.strip("[]"))
        names += filter(None, (part.strip(' "') for part in parts))
    if len(names) > MAX_LISTED:
        raise InputError(f'"{key}" lists {len(names)} names. Give at most {MAX_LISTED}.')
    return names
