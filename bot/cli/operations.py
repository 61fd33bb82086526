"""Commands for whoever runs the bot: `db backup`, `db hand-over` and `crowding live`."""

import asyncio
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from bot.settings import read_settings
from core.errors import InputError
from core.network.calendar import service_date

db = typer.Typer(help="Look after the database.", no_args_is_help=True)


@db.command()
def backup(
    copy: Annotated[str, typer.Argument(help="A file, or a folder for a dated one.")] = ".",
) -> None:
    """Copy the SQLite database, consistently, while the bot runs."""
    from core.storage.backup import back_up
    from core.storage.database import Database

    path = Database(read_settings().database_url).path
    if path is None:
        raise InputError("This backs up a SQLite file. For PostgreSQL, use pg_dump.")
    target = Path(copy)
    if target.is_dir() or copy.endswith(("/", "\\")):
        target /= f"metrobot-{datetime.now(UTC):%Y%m%d-%H%M%S}.db"
    back_up(path, target)
    print(f"Wrote {target}. To restore it, stop the bot and point METROBOT_DATABASE_URL at it.")


@db.command()
def hand_over() -> None:
    """Give the database, with its riders' data, to the bot of TELEGRAM_BOT_TOKEN. Stop it first."""
    from core.storage import ownership
    from core.storage.database import Database
    from core.storage.riders.pauses import BLOCKED_FOR_DAYS

    settings = read_settings()
    bot_id, database = settings.bot_id(), Database(settings.database_url)
    if database.path and not database.path.is_file():
        raise InputError(f"There is no database at {database.path}. Check METROBOT_DATABASE_URL.")

    async def change_owner() -> int:
        with ownership.sole_server(database.path):
            async with database:
                return await ownership.hand_over(database, bot_id)

    unanswered = asyncio.run(change_owner())
    print(f"The database now belongs to bot {bot_id}.")
    if unanswered:
        print(f"{unanswered} unanswered update(s) to the earlier bot were given up.")
    print(
        "Alerts and commutes resume in each chat once it has added or started this bot. Where a "
        f"chat refuses it for {BLOCKED_FOR_DAYS} days, they are deleted."
    )


def live(file: Annotated[Path, typer.Argument(help="A table of line, from, to and load.")]) -> None:
    """Feed loads measured just now to the running bot. They fade within half an hour."""
    from core.crowding.fresh_loads import read_fresh_loads
    from core.realtime.state import RealtimeState
    from core.storage.database import Database

    settings = read_settings()
    recommender = settings.load_recommender()
    now = int(time.time())

    async def load() -> int:
        async with Database(settings.database_url) as database:
            realtime = RealtimeState(recommender.days, database)
            forecast = await realtime.forecast(
                service_date(datetime.fromtimestamp(now, UTC), recommender.network.timezone)
            )
            reports = read_fresh_loads(file, forecast, now)
            await realtime.report(reports)
            return len(reports)

    print(f"Loaded {asyncio.run(load())} segments.")
