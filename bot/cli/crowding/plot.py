"""`metrobot crowding plot`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.queries.names import find_line
from bot.queries.times import parse_moment
from bot.settings import read_settings
from core.crowding.loads import TypicalLoads
from core.errors import InputError
from core.files import replacing
from core.network.calendar import service_date
from core.network.infrastructure import Segment
from core.places.station_search import StationSearch
from core.timetable.service_day import LoadSource, ServiceDay


def plot(
    line: Annotated[
        str | None, typer.Option(help="Draw this line by station and time of day.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(help="The day and, for the map, the time: ISO. By default, now.")
    ] = None,
    lang: Annotated[str, typer.Option(help="The language of the picture, such as zh.")] = "en",
    out: Annotated[Path, typer.Option("--out", "--output", "-o", help="The PNG to write.")] = Path(
        "crowding.png"
    ),
) -> None:
    """Draw a line's loads through the day or, without --line, the network's at one time."""
    from bot.locales import translator
    from bot.views.pictures.crowding import line_picture, network_picture

    settings = read_settings()
    recommender = settings.load_recommender()
    network, t = recommender.network, translator(lang)
    moment = parse_moment(at, network)
    # A bare date means that day, not the small hours of the one before.
    is_bare_date = at is not None and ":" not in at
    day = recommender.days.on(
        moment.date() if is_bare_date else service_date(moment, network.timezone)
    )
    if not network.schedule.trips(day.date):
        raise InputError(f"{network.name} has no trains on {day.date}. Give another day with --at.")
    if not day.loads.is_known:
        raise InputError(
            f"{network.name} has no crowding data for {day.date}. Build some with `metrobot "
            "crowding build`."
        )
    chosen = find_line(StationSearch(network), line) if line else None
    no_data = _without_data(recommender.days.loads, day)
    known_lines = {network.stops[start].line for start, _ in {*day.timetable.segments} - no_data}
    if chosen and no_data and chosen not in known_lines:
        raise InputError(
            f"Line {chosen.id} has no crowding data for {day.date}. Add it with `metrobot crowding "
            "import` or `metrobot crowding build`."
        )
    with replacing(out) as scratch:
        scratch.write_bytes(
            line_picture(t, day, chosen, no_data=no_data)
            if chosen
            else network_picture(t, day, moment, no_data=no_data)
        )
    print(f"Wrote {out}.")


def _without_data(loads: LoadSource, day: ServiceDay) -> set[Segment]:
    """The segments without a row in the loads file, to which routing gives the average."""
    if not isinstance(loads, TypicalLoads):
        return set()
    segments = set(day.timetable.segments)
    own = {segment for segment in segments if loads.key_for(day.kind, segment)}
    # A kind of day without any rows borrows another's.
    return segments - (own or {key.segment for key in loads.keys})
