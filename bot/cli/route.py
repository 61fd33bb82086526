"""`metrobot route`."""

import asyncio
import sys
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Annotated

import orjson
import typer

from bot.cli.answer_json import EXIT_CODES, Json, RefusalError, answer_json
from bot.cli.queries import Options, QueryMaker
from bot.settings import Settings, read_settings
from core.errors import InputError
from core.feeds.encoding import detect_encoding
from core.feeds.source import file_source
from core.feeds.table import text_lines
from core.files import replacing
from core.routing.journey import Journey
from core.routing.query import Query
from core.routing.recommender import Recommendation, Recommender, uses_htable
from core.routing.service_hours import nearest_journey

_BATCH_LINES = 512  # whose Htable entries are fetched together


def route(
    origin: Annotated[str | None, typer.Argument(metavar="FROM")] = None,
    destination: Annotated[str | None, typer.Argument(metavar="TO")] = None,
    at: Annotated[
        str | None, typer.Option(help="When to leave: ISO, in the network's time.")
    ] = None,
    arrive_by: Annotated[str | None, typer.Option(help="When to be there, instead.")] = None,
    preset: Annotated[
        str | None, typer.Option(help="fastest, balanced, comfort or direct.")
    ] = None,
    weights: Annotated[str | None, typer.Option(help="w1,w2,alpha,beta")] = None,
    lines: Annotated[str | None, typer.Option(help="Keep to these lines: 4,8,9.")] = None,
    avoid: Annotated[list[str] | None, typer.Option(help="A line or station to keep off.")] = None,
    k: Annotated[
        int | None, typer.Option("-k", help="Rank exactly Yen's K shortest routes.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Answer in JSON.")] = False,
    batch: Annotated[
        Path | None, typer.Option(help="Answer a file of JSON Lines; - for stdin.")
    ] = None,
    map_file: Annotated[
        Path | None, typer.Option("--map", help="Draw the route to this PNG.")
    ] = None,
    lang: Annotated[str, typer.Option(help="en or zh, for text and the map.")] = "en",
) -> None:
    """Find the best way from one station to another."""
    options = Options(at, arrive_by, preset, weights, lines, avoid or [], k)
    try:
        if batch and (origin or map_file):
            raise InputError("--batch takes its stations from the file, and draws no map.")
        settings = read_settings()
        recommender = settings.load_recommender()
        maker = QueryMaker(recommender.network, options)
        if batch:
            asyncio.run(_answer_batch(settings, recommender, maker, batch))
        elif origin is None or destination is None:
            raise InputError(
                "Give two stations, as in: metrobot route FROM TO. Or give --batch FILE."
            )
        else:
            found = asyncio.run(_recommend(settings, recommender, maker.query(origin, destination)))
            _present(recommender, found, as_json, map_file, lang)
    except (InputError, RefusalError) as error:
        answer = _refusal(error)
        if as_json:
            _print_json([answer])
        if not as_json or answer["status"] == "invalid":
            print(f"metrobot: {answer['message']}", file=sys.stderr)
        raise typer.Exit(EXIT_CODES[answer["status"]]) from None


async def _recommend(settings: Settings, recommender: Recommender, query: Query) -> Recommendation:
    from core.planner import Planner
    from core.storage.database import Database

    async with Database(settings.database_url) as database:
        return await Planner(recommender, database).recommend(query)


async def _answer_batch(
    settings: Settings, recommender: Recommender, maker: QueryMaker, path: Path
) -> None:
    from core.storage.database import Database
    from core.storage.stored_htable import StoredHtable

    def read(number: int, line: str) -> Query | Json:
        try:
            return maker.from_line(line)
        except (InputError, RefusalError) as error:
            answer = _refusal(error)
            return answer | {"message": f"{path.name}, line {number}: {answer['message']}"}

    numbered = (
        (number, line) for number, line in enumerate(_batch_lines(path), start=1) if line.strip()
    )
    # Someone typing or piping lines waits for each answer.
    at_a_time = 1 if str(path) == "-" else _BATCH_LINES
    async with Database(settings.database_url) as database:
        htable = StoredHtable(database, recommender.htable)
        while asked := [read(*each) for each in islice(numbered, at_a_time)]:
            queries = (each for each in asked if isinstance(each, Query) and uses_htable(each))
            await htable.warm_all((query.origin, query.destination) for query in queries)
            _print_json(
                _json(recommender, recommender.recommend(each)) if isinstance(each, Query) else each
                for each in asked
            )


def _batch_lines(path: Path) -> Iterator[str]:
    if str(path) == "-" or (path.exists() and not path.is_file() and not path.is_dir()):  # a pipe
        with open(0 if str(path) == "-" else path, encoding="utf-8-sig", errors="replace") as pipe:  # noqa: PTH123
            yield from pipe
        return
    source = file_source(path)
    with text_lines(source, detect_encoding(source)) as lines:
        yield from lines


def _json(recommender: Recommender, found: Recommendation, nearest: Journey | None = None) -> Json:
    coverage = recommender.network.schedule.coverage
    if (
        not found.journeys
        and coverage
        and not coverage[0] <= found.query.time.date() <= coverage[1]
    ):
        return RefusalError(
            "no_service", f"The timetable only covers {coverage[0]} to {coverage[1]}."
        ).answer
    return answer_json(found, nearest)


def _present(
    recommender: Recommender, found: Recommendation, as_json: bool, map_file: Path | None, lang: str
) -> None:
    query = found.query
    is_stuck = not found.journeys and query.origin is not query.destination
    nearest = nearest_journey(recommender, query) if is_stuck else None
    if map_file and found.journeys:
        from bot.locales import translator
        from bot.views.route_map import route_map

        with replacing(map_file) as scratch:
            scratch.write_bytes(route_map(translator(lang), found.journeys[0]))
    if as_json:
        _print_json([_json(recommender, found, nearest)])
    else:
        from bot.cli.route_text import route_text

        print(
            route_text(
                recommender.network,
                found,
                nearest,
                datetime.now(recommender.network.timezone),
                lang,
            )
        )


def _refusal(error: InputError | RefusalError) -> Json:
    return (
        error if isinstance(error, RefusalError) else RefusalError("invalid", str(error))
    ).answer


def _print_json(answers: Iterable[Json]) -> None:
    sys.stdout.buffer.write(
        b"".join(orjson.dumps(each, option=orjson.OPT_APPEND_NEWLINE) for each in answers)
    )
    sys.stdout.buffer.flush()
