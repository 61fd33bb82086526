"""Asking a rider how full a train is."""

from collections.abc import Sequence

from bot.buttons.actions import Action
from bot.buttons.fields import code
from bot.locales import Html, Translator, translatable
from bot.views import words
from bot.views.reply import Button, Reply, lines, rows
from core.crowding.live import Level
from core.crowding.tracks import Track
from core.network.infrastructure import Direction, Line, Station

_LEVELS = {
    Level.SEATS: translatable("🟢 Seats free"),
    Level.STANDING: translatable("🟡 Standing"),
    Level.PACKED: translatable("🔴 Packed"),
    Level.CANNOT_BOARD: translatable("⛔ Can't board"),
}


def how_full(t: Translator, track: Track, ends: tuple[Station, Station], valid_until: int) -> Reply:
    """Asks for the crowding level on one stretch, with a button for each level."""
    where = words.direction_name(t, track.line, track.direction, track.stations[-1])
    text = lines(t("How full is the train?"), where, words.stretch(t, *ends))
    return Reply(text, level_buttons(t, track.line, track.direction, ends, valid_until))


def which_train(
    t: Translator, options: Sequence[tuple[Track, tuple[Station, Station]]], valid_until: int
) -> Reply:
    """Asks for the line and direction, where a report could be about several."""
    buttons = [
        [
            Button(
                words.direction_name(t, track.line, track.direction, track.stations[-1]),
                _data(track.line, track.direction, ends, valid_until, ""),
            )
        ]
        for track, ends in options
    ]
    return Reply(t("Which train are you on?"), buttons)


def level_buttons(
    t: Translator, line: Line, direction: Direction, ends: tuple[Station, Station], valid_until: int
) -> list[list[Button]]:
    """Buttons that file a report on the stretch. They expire at `valid_until`, a Unix time."""
    return rows(
        (
            Button(t(label), _data(line, direction, ends, valid_until, level.value))
            for level, label in _LEVELS.items()
        ),
        2,
    )


def not_running(t: Translator) -> Html:
    """The refusal of a report on a train that has finished or has yet to run."""
    return t("Only a train that is running now can be reported.")


def _data(
    line: Line, direction: Direction, ends: tuple[Station, Station], valid_until: int, level: object
) -> str:
    return Action.LEVEL.data(code(line), direction, *map(code, ends), f"{valid_until:x}", level)
