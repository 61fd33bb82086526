"""A station's exits, toilets and lifts. Each view is None where nothing is known."""

from collections import defaultdict
from collections.abc import Iterable

from bot.locales import Html, Translator, bold, escape, join, translatable
from bot.views import words
from bot.views.reply import lines
from core.network.facilities import Exit, Facilities, Gates, Level, LiftKind, is_exit_number
from core.network.infrastructure import LineId, Station
from core.network.model import Network
from core.places.names import has_han

_MAX_ROWS = 20  # of one list, to leave room in a message for the others
_MAX_NAME_CHARS = 70
_MAX_SIGN_CHARS = 3  # of a Chinese name that needs the word for "exit", such as 北1 or 南广场
_ACCESSIBLE = "♿"
_GATES = {
    Gates.INSIDE: translatable("Inside the gates"),
    Gates.BOTH: translatable("Inside and outside the gates"),
    Gates.OUTSIDE: translatable("Outside the gates"),
    Gates.STREET: translatable("Outside the station"),
}
_LEVELS = {
    Level.STREET: translatable("street"),
    Level.CONCOURSE: translatable("concourse"),
    Level.PLATFORM: translatable("platform"),
    Level.OTHER: translatable("another level"),
}
_KINDS = {
    LiftKind.LEVEL: translatable("level access"),
    LiftKind.STAIR_LIFT: translatable("stair lift"),
    LiftKind.PLATFORM_LIFT: translatable("platform lift"),
}


def exit_name(t: Translator, way_out: Exit) -> Html:
    """ "Exit 3". A name in words, such as a feed's "NW corner elevator", stands as it is."""
    name = words.cut(way_out.name, _MAX_NAME_CHARS)
    is_signed = is_exit_number(name) or (has_han(name) and len(name) <= _MAX_SIGN_CHARS)
    if not is_signed or name.endswith("口"):
        return escape(name)
    if name[-1].isdigit() or (name[0].isdigit() and name.isascii()):
        return t("Exit {number}", number=name)
    return t("Exit {name}", name=name)


def exit_with_street(t: Translator, way_out: Exit) -> Html:
    """ "Exit 3 (Fuzhou Road)", or the name alone where the street is not known."""
    name, street = exit_name(t, way_out), _street(t, way_out)
    return t("{exit} ({street})", exit=name, street=street) if street else name


def exits(t: Translator, network: Network, station: Station) -> Html | None:
    """Those that come out on the same street share a row."""
    known = network.facilities.get(station.id, Facilities())
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for one in known.exits:
        own_row = "" if one.streets or is_exit_number(one.name) else one.name
        name = words.cut(one.name, _MAX_NAME_CHARS) + _ACCESSIBLE * bool(one.is_step_free)
        groups[_street(t, one), own_row].append(name)
    rows = [
        join(" · ", [_listed(t, names), street or None]) for (street, _), names in groups.items()
    ]
    closed = (exit_name(t, one) for one in known.closed_exits)
    note = t("May be closed: {exits}", exits=_listed(t, closed)) if known.closed_exits else None
    return _section(t, t("Exits"), rows, note)


def toilets(t: Translator, network: Network, station: Station) -> Html | None:
    """A row for each side of the gates."""
    is_interchange = len(network.lines_at(station)) > 1
    groups: dict[Gates, list[Html]] = {gates: [] for gates in _GATES}
    for toilet in network.facilities.get(station.id, Facilities()).toilets:
        where = [
            _line(t, network, toilet.line_id) if is_interchange else None,
            t(_LEVELS[toilet.level]) if toilet.level else None,
            t("near {exit}", exit=exit_name(t, Exit(toilet.exit))) if toilet.exit else None,
            _ACCESSIBLE if toilet.is_accessible else None,
        ]
        groups[toilet.gates].append(join(" ", where))
    rows = [_row(t, t(_GATES[gates]), places) for gates, places in groups.items() if places]
    return _section(t, t("Toilets"), rows)


def lifts(t: Translator, network: Network, station: Station) -> Html | None:
    """A row for each set of levels joined: at which exits, or else for which lines."""
    is_interchange = len(network.lines_at(station)) > 1
    known = network.facilities.get(station.id, Facilities())
    groups: dict[Html, list[Html]] = defaultdict(list)
    for lift in sorted(known.lifts, key=lambda lift: [one not in lift.levels for one in Level]):
        levels = join(" ↔ ", (t(_LEVELS[level]) for level in Level if level in lift.levels))
        if lift.levels == {Level.OTHER}:
            levels = t("between other levels")
        remarks = [t(_KINDS[lift.kind])] if lift.kind in _KINDS else []
        if lift.may_be_closed:
            remarks.append(t("may be closed"))
        if remarks:
            levels = t("{lift} ({remarks})", lift=levels, remarks=_listed(t, remarks))
        needs_line = not lift.exit or Level.PLATFORM in lift.levels
        where = [
            _line(t, network, lift.line_id) if is_interchange and needs_line else None,
            exit_name(t, Exit(lift.exit)) if lift.exit else None,
        ]
        groups[Html(levels[0].upper() + levels[1:])].append(join(" ", where))
    return _section(t, t("Lifts"), [_row(t, levels, places) for levels, places in groups.items()])


def _section(t: Translator, title: Html, rows: list[Html], note: Html | None = None) -> Html | None:
    if not (rows or note):
        return None
    if len(rows) > _MAX_ROWS:
        rows = [*rows[: _MAX_ROWS - 1], t("…and more")]
    return lines(bold(title), *rows, note)


def _row(t: Translator, what: Html, places: list[Html]) -> Html:
    if places == [_ACCESSIBLE] * len(places):
        return join(" ", [what, _ACCESSIBLE])
    where = _listed(t, (place for place in places if place not in ("", _ACCESSIBLE)))
    return t("{what}: {where}", what=what, where=where) if where else what


def _listed(t: Translator, items: Iterable[str]) -> Html:
    return join(t(", "), dict.fromkeys(items))


def _line(t: Translator, network: Network, line_id: str) -> Html | None:
    return words.line_name(t, network.lines[LineId(line_id)]) if line_id else None


def _street(t: Translator, way_out: Exit) -> str:
    street = way_out.streets.get(t.language) or next(iter(way_out.streets.values()), "")
    return words.cut(street, _MAX_NAME_CHARS)
