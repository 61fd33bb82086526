"""A station's exits, toilets and lifts."""

from bot.locales import Html, Translator, escape
from core.network.facilities import Exit


def exit_name(t: Translator, exit: Exit) -> Html:
    """ "Exit 3". A name that is more than a number or a letter stands as it is."""
    return t("Exit {number}", number=exit.name) if exit.is_numbered else escape(exit.name)


def exit_with_street(t: Translator, exit: Exit) -> Html:
    """ "Exit 3 (Fuzhou Road)", or the name alone where the street is not known."""
    street = exit.streets.get(t.language) or next(iter(exit.streets.values()), "")
    name = exit_name(t, exit)
    return t("{exit} ({street})", exit=name, street=street) if street else name
