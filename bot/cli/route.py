"""`metrobot route`."""

import asyncio
import sys
import time
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.live_data import fetch_once, play, read_recordings, recorded_at
from bot.cli.output import print_json
from bot.cli.route_batch import answer_batch, warn_of_unknown_holidays
from bot.queries.answer_json import EXIT_CODES, RefusalError, answer_json, refusal_json
from bot.queries.maker import Options, QueryMaker
from bot.settings import read_settings
from core.city_in_use import CityInUse
from core.errors import InputError
from core.files import replacing
from core.routing.preference import Preference
from core.routing.recommender import Recommendation
from core.storage.database import Database
from core.timetable.service_day import ServiceDay


def route(
    origin: Annotated[str | None, typer.Argument(metavar="FROM")] = None,
    destination: Annotated[str | None, typer.Argument(metavar="TO")] = None,
    at: Annotated[
        str | None, typer.Option(help="When to leave: ISO, in the network's time.")
    ] = None,
    arrive_by: Annotated[str | None, typer.Option(help="When to be there, instead.")] = None,
    preset: Annotated[
        str | None, typer.Option(help="fastest, balanced, comfort, direct or calm.")
    ] = None,
    weights: Annotated[
        str | None,
        typer.Option(help="w1,w2,alpha,beta[,gamma[,delta]]. The last two default to 0."),
    ] = None,
    lines: Annotated[str | None, typer.Option(help="Keep to these lines: 4,8,9.")] = None,
    avoid: Annotated[list[str] | None, typer.Option(help="A line or station to keep off.")] = None,
    k: Annotated[
        int | None, typer.Option("-k", help="Rank exactly Yen's K shortest routes.")
    ] = None,
    via: Annotated[str | None, typer.Option(help="A station to pass through or change at.")] = None,
    by_line: Annotated[str | None, typer.Option(help="A line to ride for some of the way.")] = None,
    change_at: Annotated[str | None, typer.Option(help="A station to change trains at.")] = None,
    no_change_at: Annotated[
        list[str] | None, typer.Option(help="A station not to change trains at.")
    ] = None,
    step_free: Annotated[
        bool, typer.Option("--step-free", help="Keep off what is known to have steps.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Answer in JSON.")] = False,
    batch: Annotated[
        Path | None, typer.Option(help="Answer a file of JSON Lines; - for stdin.")
    ] = None,
    reports: Annotated[
        bool | None,
        typer.Option(
            help="Heed riders' live reports. By default, a batch does not and a route does."
        ),
    ] = None,
    realtime: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="A recorded GTFS Realtime message, in place of the live sources."
        ),
    ] = None,
    map_file: Annotated[
        Path | None, typer.Option("--map", help="Draw the route to this PNG.")
    ] = None,
    lang: Annotated[str, typer.Option(help="The language of text and the map, such as zh.")] = "en",
) -> None:
    """Find the best way from FROM to TO, each a station, a place or geo:LAT,LON."""
    options = Options(
        at,
        arrive_by,
        preset,
        weights,
        lines,
        avoid or [],
        k,
        via,
        by_line,
        change_at,
        no_change_at or [],
        step_free,
    )

    async def answer() -> None:
        if batch and (origin or map_file):
            raise InputError("--batch takes its stations from the file, and draws no map.")
        settings = read_settings()
        recordings = read_recordings(realtime or [])
        clock = partial(float, recorded_at(recordings)) if recordings else time.time
        database = Database(settings.database_url)
        heeds_reports = not batch if reports is None else reports
        cities = CityInUse(
            settings.load_recommender(), database, clock, heeds_reports=heeds_reports
        )
        network, planner = cities.current.network, cities.current.planner
        maker = QueryMaker(cities.current, options, clock)
        if not batch and (origin is None or destination is None):
            raise InputError(
                "Give two stations, as in: metrobot route FROM TO. Or give --batch FILE."
            )
        asked = batch or maker.query(str(origin), str(destination))
        async with database:
            if recordings:
                await play(planner.realtime, recordings)
            elif not batch:
                await fetch_once(settings, cities)
            if isinstance(asked, Path):
                await answer_batch(cities.current, maker, asked)
                return
            warn_of_unknown_holidays(network, [asked])
            plan = await planner.plan(asked, shown=None if as_json else Preference.BALANCED)
            if map_file and plan.found.journeys:
                _draw(await planner.realtime.day(asked.time), plan.found, map_file, lang)
        if as_json:
            print_json([answer_json(network, plan)])
        else:
            from bot.cli.route_text import route_text

            now = datetime.fromtimestamp(clock(), network.timezone)
            print(route_text(network, plan, now, lang))

    try:
        asyncio.run(answer())
    except (InputError, RefusalError) as error:
        refusal = refusal_json(error)
        if as_json:
            print_json([refusal])
        if not as_json or refusal["status"] == "invalid":
            print(f"metrobot: {refusal['message']}", file=sys.stderr)
        raise typer.Exit(EXIT_CODES[refusal["status"]]) from None


def _draw(day: ServiceDay, found: Recommendation, path: Path, language: str) -> None:
    from bot.locales import translator
    from bot.views.pictures.route_map import route_map

    with replacing(path) as scratch:
        scratch.write_bytes(route_map(translator(language), day, found.journeys[0], found.query))
