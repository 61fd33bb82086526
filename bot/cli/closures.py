"""`metrobot closures`: the operator closes or slows a station, a stretch or a line."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from datetime import datetime
from typing import Annotated, TypeVar

import typer

from bot.cli.closure_options import Where, extra_s_of, periods_of, reasons_of, scopes_of
from bot.cli.output import print_json
from bot.queries.answer_json import Json, RefusalError
from bot.settings import Settings, read_settings
from core.errors import InputError
from core.network.model import Network
from core.storage.closures import Closure, add_closure, remove_closures, stored_closures
from core.storage.database import Database

app = typer.Typer(help="Close or slow a station, a stretch or a line.", no_args_is_help=True)

Result = TypeVar("Result")


@app.command()
def add(
    station: Annotated[
        list[str] | None, typer.Option(help="A station that trains pass through. May be repeated.")
    ] = None,
    line: Annotated[str | None, typer.Option(help="A whole line, or the only one meant.")] = None,
    origin: Annotated[str | None, typer.Option("--from", help="One end of a stretch.")] = None,
    destination: Annotated[str | None, typer.Option("--to", help="Its other end.")] = None,
    via: Annotated[
        str | None, typer.Option(help="A station on it: which way round a ring.")
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            "--start", "--since", help="HH:MM or ISO, in the network's time. Default: now."
        ),
    ] = None,
    until: Annotated[
        str | None, typer.Option("--until", "--end", help="The same. Default: until it is removed.")
    ] = None,
    days: Annotated[int, typer.Option(help="Repeat that span on this many days in a row.")] = 1,
    slow: Annotated[
        float | None, typer.Option(help="Do not close it, but add these minutes to each hop.")
    ] = None,
    reason: Annotated[
        list[str] | None,
        typer.Option(help="What riders are told. Repeat it for each language, as in en:Flooding."),
    ] = None,
) -> None:
    """Enter a closure. Running bots heed it within 10 s."""
    settings = read_settings()
    days_of_service = settings.load_recommender().days
    network = days_of_service.network
    try:
        scopes = scopes_of(days_of_service, Where(station or [], line, origin, destination, via))
    except RefusalError as error:
        raise InputError(error.answer["message"]) from None
    periods = periods_of(network, start, until, days)
    closure = Closure(scopes, periods, reasons_of(network, reason or []), extra_s_of(slow))
    closure = _in_database(settings, lambda database: add_closure(database, closure))
    print(f"Added closure {closure.id}: {_text(network, closure)}")
    print(f"To lift it: metrobot closures remove {closure.id}")


@app.command("list")
def list_closures(
    as_json: Annotated[bool, typer.Option("--json", help="Answer in JSON.")] = False,
) -> None:
    """Show the closures that hold now or are to come."""
    settings = read_settings()
    network = settings.load_network()
    listed = _in_database(settings, lambda database: stored_closures(database, int(time.time())))
    if as_json:
        print_json([[_json(network, closure) for closure in listed]])
    else:
        rows = (f"{closure.id}: {_text(network, closure)}" for closure in listed)
        print("\n".join(rows) or "There are no closures.")


@app.command()
def remove(ids: Annotated[list[int], typer.Argument(help="As `closures list` shows.")]) -> None:
    """Lift closures."""

    async def lift(database: Database) -> None:
        known = {closure.id for closure in await stored_closures(database, int(time.time()))}
        if unknown := [number for number in ids if number not in known]:
            raise InputError(
                f"There is no closure {unknown[0]}, or it has ended. See: metrobot closures list"
            )
        await remove_closures(database, ids)

    _in_database(read_settings(), lift)
    print(f"Removed closure {', '.join(map(str, ids))}.")


def _in_database(settings: Settings, work: Callable[[Database], Awaitable[Result]]) -> Result:
    async def run() -> Result:
        async with Database(settings.database_url) as database:
            return await work(database)

    return asyncio.run(run())


def _text(network: Network, closure: Closure) -> str:
    """As riders will read it."""
    from bot.locales import translator
    from bot.views.disruptions import disruption_text
    from bot.views.reply import plain

    if not (disruption := closure.on(network)).scopes:
        return "What it closes is not in this network, so it has no effect."
    text = disruption_text(translator("en"), network, disruption, datetime.now(network.timezone))
    repeats = f" (on {len(closure.periods)} days)" if closure.periods[1:] else ""
    return plain(text) + repeats


def _json(network: Network, closure: Closure) -> Json:
    def iso(moment: int | None) -> str | None:
        return datetime.fromtimestamp(moment, network.timezone).isoformat() if moment else None

    return {
        "id": closure.id,
        "effect": closure.on(network).effect,
        "extra_s": closure.extra_s,
        "scopes": [
            {"line": one.line_id or None, "station": one.station_id or None, "stretch": one.stretch}
            for one in closure.scopes
        ],
        "periods": [{"start": iso(start), "end": iso(end)} for start, end in closure.periods],
        "reasons": closure.reasons,
        "text": _text(network, closure),
    }
