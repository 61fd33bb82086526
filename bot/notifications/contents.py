"""What waits in the outbox. It is stored, so add to these forms and never change them."""

from enum import StrEnum
from typing import Any

import orjson

from core.crowding.alert_record import AlertRecord
from core.network.disruption import Disruption, Effect, Period, Scope
from core.storage.closures import scope_from_json
from core.storage.stored_json import from_stored

_MAX_SCOPES = 12


class Kind(StrEnum):
    """Of a message in the outbox."""

    ALERT = "alert"
    DIGEST = "digest"
    COMMUTE = "commute"
    COMMUTE_WARNING = "commute_warning"
    DISRUPTION = "disruption"
    MORE_DISRUPTIONS = "more_disruptions"


def pack_records(records: list[AlertRecord]) -> str:
    """As JSON."""
    return orjson.dumps([record._asdict() for record in records]).decode()


def unpack_records(stored: str) -> list[AlertRecord]:
    """The inverse of `pack_records`."""
    return [from_stored(AlertRecord, record) for record in orjson.loads(stored)]


def pack_disruption(disruption: Disruption) -> dict[str, Any]:
    """As it reads back from JSON. Only what riders are shown is kept, so a change is news."""
    scopes, periods = disruption.scopes, disruption.periods
    if not disruption.is_closure:
        places = {Scope(one.line_id, station_id=one.station_id) for one in scopes}
        lines = {Scope(one.line_id) for one in scopes}
        scopes = tuple(sorted(places if len(places) <= _MAX_SCOPES else lines))
        periods = (Period(),)
    fields = disruption._asdict() | {
        "scopes": [scope._asdict() for scope in scopes],
        "periods": [list(period) for period in periods],
    }
    return dict(orjson.loads(orjson.dumps(fields, default=dict)))


def unpack_disruption(stored: dict[str, Any]) -> Disruption:
    """The inverse of `pack_disruption`."""
    return Disruption(**stored)._replace(
        scopes=tuple(map(scope_from_json, stored["scopes"])),
        effect=Effect(stored["effect"]),
        periods=tuple(Period(*period) for period in stored["periods"]),
    )


def pack_content(kind: Kind, **fields: object) -> str:
    """A message's facts, as JSON. They are put into words when it is sent."""
    return orjson.dumps({"kind": kind, **fields}).decode()


def unpack_content(stored: str) -> tuple[Kind, dict[str, Any]]:
    """The inverse of `pack_content`."""
    fields = orjson.loads(stored)
    return Kind(fields.pop("kind")), fields
