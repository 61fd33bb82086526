"""GTFS Realtime messages, with only what a test is about written out."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from google.protobuf.json_format import ParseDict
from google.transit.gtfs_realtime_pb2 import FeedMessage

MIDNIGHT = datetime(2026, 12, 22, tzinfo=ZoneInfo("Asia/Shanghai"))  # of a Tuesday


def moment(clock):
    """That Tuesday's "08:05" or "08:05:30". The hours may pass 24."""
    hours, minutes, seconds = [*map(int, clock.split(":")), 0][:3]
    return MIDNIGHT + timedelta(hours=hours, minutes=minutes, seconds=seconds)


def unix(clock):
    return int(moment(clock).timestamp())


def message(*entities, at="08:00"):
    """Each entity is a dict of the specification's fields, such as {"vehicle": {...}}."""
    header = {"gtfs_realtime_version": "2.0", "timestamp": unix(at)}
    numbered = [{"id": str(number), **entity} for number, entity in enumerate(entities)]
    return ParseDict({"header": header, "entity": numbered}, FeedMessage())


def update(trip_id, *calls, kind="SCHEDULED", delay=None, properties=None, **trip):
    """A trip update. `trip` has more of its descriptor, such as `start_date`."""
    trip |= {"trip_id": trip_id, "schedule_relationship": kind}
    fields = {"stop_time_update": list(calls), "delay": delay, "trip_properties": properties}
    return {"trip_update": {"trip": trip, **fields}}


def call(stop, when=None, kind="SCHEDULED", **fields):
    """`stop` is an id or a sequence. `when` is a delay in seconds or a clock time."""
    event = {"time": unix(when)} if isinstance(when, str) else {"delay": when}
    events = {} if when is None else {"arrival": event, "departure": event}
    named = {"stop_id" if isinstance(stop, str) else "stop_sequence": stop}
    return named | events | {"schedule_relationship": kind} | fields
