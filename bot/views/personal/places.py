"""Saved places and recent trips."""

from collections.abc import Mapping, Sequence

from bot.buttons.actions import Action
from bot.buttons.fields import short_hash
from bot.buttons.trips import pack
from bot.locales import Html, Translator, bold, escape, join, translatable
from bot.parsing.request import KnownEndpoint, Request
from bot.parsing.saved import HOME, WORK
from bot.views import words
from bot.views.reply import Button, Reply, lines
from core.places.location import Location

_PLACE_NAMES = {HOME: translatable("home"), WORK: translatable("work")}
_MAX_TRIPS = 6


def saved_place_name(t: Translator, name: str) -> Html:
    """Home and work are translated. Other names appear as the rider typed them."""
    return t(_PLACE_NAMES[name]) if name in _PLACE_NAMES else escape(name)


def trip_buttons(
    t: Translator,
    places: Mapping[str, KnownEndpoint],
    recent: Sequence[tuple[KnownEndpoint, KnownEndpoint]],
) -> list[list[Button]]:
    """Between home and work, then the latest trips."""
    names = {end: saved_place_name(t, name) for name, end in places.items()}
    daily = (
        [(places[HOME], places[WORK]), (places[WORK], places[HOME])]
        if places.keys() >= {HOME, WORK}
        else []
    )
    trips = [trip for trip in dict.fromkeys([*daily, *recent]) if trip[0] is not trip[1]]
    return [
        [
            Button(
                join(" → ", (names.get(end) or words.end_name(t, end) for end in trip)),
                Action.ASK.data(pack(Request(*trip))),
            )
        ]
        for trip in trips[:_MAX_TRIPS]
    ]


def where_is(t: Translator, name: str) -> Html:
    """Asks what to save under that name."""
    return lines(
        t(
            "What shall I save as “{name}”? Send a station or a place, or tap 📎, then Location.",
            name=saved_place_name(t, name),
        ),
        t("I keep a location's coordinates until you remove it. /cancel saves nothing."),
    )


def places_reply(
    t: Translator,
    names: Sequence[str],
    places: Mapping[str, KnownEndpoint],
    recent: Sequence[tuple[KnownEndpoint, KnownEndpoint]],
) -> Reply:
    """Lists the saved places, with buttons for usual trips and for removing a place.

    `names` are all that are saved, and `places` those that the network still reaches.
    """
    listed = [
        join(": ", [saved_place_name(t, name), _described(t, places.get(name))]) for name in names
    ]
    how = lines(
        t("Save a place with /save home A or /save work B, then send: home to work."),
        t("For an address, send /save home, then share its location."),
    )
    removals = [
        [
            Button(
                t("Remove {name}", name=saved_place_name(t, name)),
                Action.UNSAVE.data(short_hash(name)),
            )
        ]
        for name in names
    ]
    return Reply(
        lines(bold(t("Your places")) if listed else None, *listed, how),
        [*trip_buttons(t, places, recent), *removals],
    )


def _described(t: Translator, end: KnownEndpoint | None) -> str:
    if end is None:
        return t("no longer on this network")
    return words.end_name(t, end) if isinstance(end, Location) else words.signed_name(t, end)
