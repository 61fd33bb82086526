"""Live data for `metrobot route`: recorded messages, or one fetch of each source."""

import asyncio
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bot.cli.output import warn
from bot.settings import Settings
from core.city_in_use import CityInUse
from core.errors import InputError
from core.realtime.freshness import is_fresh, timestamp_of
from core.realtime.state import RealtimeState

if TYPE_CHECKING:
    from google.transit.gtfs_realtime_pb2 import FeedMessage

SHORT_PATIENCE_S = 3
FEW_MATCHED = 0.5  # of a message's trips


def read_recordings(paths: Sequence[Path]) -> "dict[str, FeedMessage]":
    """By the file's path."""
    return {str(path): _recording(path) for path in paths}


def recorded_at(recordings: "Mapping[str, FeedMessage]") -> int:
    """The latest timestamp of those with trip updates, or else of any. Without one, now."""
    dated = [
        (any(entity.HasField("trip_update") for entity in message.entity), timestamp)
        for message in recordings.values()
        if (timestamp := timestamp_of(message, 0))
    ]
    return max(dated)[1] if dated else int(time.time())


async def play(realtime: RealtimeState, recordings: "Mapping[str, FeedMessage]") -> None:
    """Each is taken as fresh."""
    for name, message in recordings.items():
        await realtime.take(name, message, is_recording=True)
        _warn_if_unmatched(realtime, name)


async def fetch_once(settings: Settings, cities: CityInUse) -> None:
    """A source that fails or is slow gets a warning, and the answer does without it."""
    if not (sources := settings.live_sources()):
        return
    from bot.sources.live import LiveSources  # slow to import

    live = LiveSources(cities, sources, settings.proxy_for)
    failures = await asyncio.gather(*(live.refresh(one, SHORT_PATIENCE_S) for one in sources))
    realtime, ages_s = cities.current.planner.realtime, live.ages_s()
    for source, failure in zip(sources, failures, strict=True):
        if failure:
            warn(f"Live source {source.name} failed, so the timetable stands in. {failure}")
            continue
        age_s = ages_s[source.name] or 0
        if is_fresh(age_s, on_trains=realtime.sources[source.name].trips > 0):
            _warn_if_unmatched(realtime, source.name)
        else:
            age = f"{age_s:,.0f} s old" if age_s > 0 else f"{-age_s:,.0f} s ahead of this clock"
            warn(f"Live source {source.name} is {age}, so the timetable stands in.")


def _recording(path: Path) -> "FeedMessage":
    from core.feeds.gtfs_realtime import MAX_MESSAGE_BYTES, decode  # slow to import

    try:
        with path.expanduser().open("rb") as file:
            return decode(file.read(MAX_MESSAGE_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check --realtime.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _warn_if_unmatched(realtime: RealtimeState, name: str) -> None:
    state = realtime.sources[name]
    if state.matched < FEW_MATCHED * state.trips:
        warn(
            f"Only {state.matched:,} of the {state.trips:,} trips in {name} are in the timetable. "
            "Check that METROBOT_NETWORK is its feed, of the same date, and METROBOT_ROUTE_TYPES."
        )
