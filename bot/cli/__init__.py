"""The command line. Commands import what they need as they run, so `route` starts quickly."""

import gc
import sys

import typer

from bot.cli import check, closures, crowding, doctor, network, operations, route, serving
from core.errors import InputError

EXIT_BAD_INPUT = 2
_OBJECTS_BETWEEN_COLLECTIONS = 50_000

app = typer.Typer(
    help="Crowding-aware metro routes, on Telegram and in the terminal.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    serving.run,
    serving.web,
    serving.chat,
    route.route,
    check.check,
    doctor.doctor,
    network.precompute,
    network.export_gtfs,
):
    app.command()(command)
app.command("compile")(serving.compile_search)
crowding.app.command()(operations.live)
app.add_typer(crowding.app, name="crowding")
app.add_typer(closures.app, name="closures")
app.add_typer(operations.db, name="db")


def main() -> None:
    """Runs a command. Bad input ends it with one line, and exit code 2."""
    # Start-up makes a million objects and no garbage, so collecting less often saves time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        app()
    except InputError as error:
        _fail(str(error))
    except OSError as error:
        where = f" {error.filename}" if error.filename else ""
        _fail(f"Cannot use{where}: {error.strerror or error}. Check the path and its permissions.")


def _fail(message: str) -> None:
    print(f"metrobot: {message}", file=sys.stderr)
    sys.exit(EXIT_BAD_INPUT)
