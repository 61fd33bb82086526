"""Finds the name that riders use for a route, among its short name, long name and description."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from core.feeds.gtfs.colours import colour_word
from core.feeds.gtfs.routes import FeedRoute
from core.places.names import compact

_LINE = (
    r"(?:line|l[ií]nea|linha|ligne|linie|linia|linjen?|lijn|lin|hatt?[ıi]?"
    r"|линия|лінія|γραμμή|الخط|लाइन)"
)
_LINE_SIGN = r"(?:[线線선]|ライン)"  # in scripts without spaces
_WORD_FOR_LINE = re.compile(rf"(?i)^{_LINE}\s+|^สาย|\s+{_LINE}$|{_LINE_SIGN}$")
# What tells apart the routes of one line: a direction, a branch, a short working or a day.
_VARIANT = re.compile(
    r"[\s_-]+\(?(?:[NSEW]B?|(?:north|south|east|west|in|out)(?:bound)?|up|down|(?:\w+ )?branch"
    r"|(?:anti-?|counter-?)?clockwise|rev(?:erse)?|return|short(?: turn| working)?|ida|volta"
    r"|vuelta|aller|retour|hin|rück|andata|ritorno|(?:(?:wkd|sat|sun|weekday|weekend)/?)+)\)?$"
    r"|[(（]?(?:[上下]行|[内外]圈|支线|主线|区间车?|[上下]り|[상하]행|지선)[)）]?$",
    re.IGNORECASE,
)
# "Y_QV_R", "YL-01-UP" and "100479" are codes. "S-1", "RER-A" and "6X" are names.
_CODE = re.compile(
    r"(?![A-Za-z]{1,3}_\d{1,2}$)\w+_\w+|[A-Z\d]+(?:[-.:][A-Z\d]+){2,}|[A-Z\d]+[-.][A-Z]{2,}"
    r"|[A-Z]*\d{4,}[A-Z]*"
)
_CODES_DIRECTION = re.compile(r"(?i)(?:[-_.](?:R|F|FWD|RET|DN|[01]))$")
_PIECES = re.compile(r"\s*[_:：|,;()（）\[\]]\s*|\s+[-–—]\s+")
_BETWEEN_ENDS = re.compile(r"(?i)\s(?:to|at[eé]|vers|nach|[-–—])\s|[→↔⇄>~至]")
_NUMBERED = re.compile(
    rf"(?i){_LINE}(?:\s*[a-z]?\d{{1,3}}[a-z]?|\s+[a-z])\b|.*?\d+(?:[号號][线線]|호선)"
)
_CALLED = re.compile(rf"(?i)(?:[\w'/&.-]+\s+){{1,3}}?line\b(?: [a-z\d]\b)?|\w+{_LINE_SIGN}$")
_HEADING = re.compile(r"([^\W\d_][^_:]{2,24})[_:]\s*\S")


class RouteName(NamedTuple):
    """What riders call a route. Routes of one line have the same `key`."""

    text: str
    key: str
    shade: str = ""  # of the colour that it is named after
    aliases: tuple[str, ...] = ()


def is_code(name: str) -> bool:
    """Whether it reads as a planner's code, which no rider would use."""
    return bool(_CODE.fullmatch(name))


def without_variant(name: str) -> str:
    """The name less its direction, branch or day."""
    return _VARIANT.sub("", name) or name


def code_stem(code: str) -> str:
    """What the codes of one line's routes share: "L1" of "L1_AB", and "Y_AB" of "Y_AB_R"."""
    head = re.split(r"[-_.:]", code)[0]
    return head if re.search(r"\d", head) else _CODES_DIRECTION.sub("", without_variant(code))


def ends_of(route: FeedRoute) -> list[str]:
    """The places in a long name such as "Ash to Birch", as keys. Other names give one key."""
    return [compact(end) for end in _BETWEEN_ENDS.split(route.long_name)]


def name_of(route: FeedRoute, stations: Collection[str], language: str) -> RouteName | None:
    """None if the route has only a code or its termini. `stations` are compact names."""
    short = without_variant(route.short_name)
    stated = next(_stated(route.long_name, stations, language), None)
    if coloured := _by_colour(short, language):
        return coloured
    if short and not is_code(short):
        # Washington's "R" only abbreviates "Red". Boston's "B" is one of the Green Line's four.
        if stated and stated.shade and _abbreviates(short, stated.text):
            return stated
        return RouteName(short, _key(short), aliases=(stated.text,) if stated else ())
    in_code = (_by_colour(part, language) for part in re.split(r"[-_.:]", short))
    if name := stated or next(filter(None, in_code), None):
        return name
    long = without_variant(route.long_name)
    is_name = long and len(ends_of(route)) == 1 and compact(long) not in stations
    if is_name and not is_code(long):
        return RouteName(long, _key(long))
    return next(_stated(route.description, stations, language), None) or _heading(route, stations)


def shade_in(text: str) -> str:
    """The colour in a name such as "Green Line B" or "Linha 1 - Azul", or else ""."""
    pieces = (re.sub(r"\s\w$", "", piece) for piece in _PIECES.split(text))
    return next((name.shade for piece in pieces if (name := _by_colour(piece, "en"))), "")


def _key(name: str) -> str:
    return compact(_WORD_FOR_LINE.sub("", name)) or name


def _abbreviates(short: str, name: str) -> bool:
    letters = iter(_key(name))
    is_initial = _key(name).startswith(compact(short)[:1])
    return is_initial and all(letter in letters for letter in compact(short))


def _by_colour(text: str, language: str) -> RouteName | None:
    """The name, if the text is only a colour: "YELLOW", "Linha Azul" or "ORANGE/AIRPORT"."""
    first, *others = text.split("/")
    bare = _WORD_FOR_LINE.sub("", first.strip())
    if not (word := colour_word(bare, language)):
        return None
    name = word.line_name if bare == first.strip() else _cased(first.strip())
    aliases = tuple(f"{_cased(other)} Line" for other in others)
    return RouteName(name, word.shade, word.shade, aliases)


def _stated(text: str, stations: Collection[str], language: str) -> Iterator[RouteName]:
    """The names with which the text's pieces begin. A station such as Green Park gives none."""
    for piece in map(without_variant, _PIECES.split(text)):
        if compact(piece) in stations:
            continue
        if name := _by_colour(piece, language):
            yield name
        elif match := _NUMBERED.match(piece) or _CALLED.match(piece):
            called = re.sub(r"(?i)^the\s+", "", match[0])
            if not _BETWEEN_ENDS.search(called):
                yield _by_colour(called, language) or RouteName(_cased(called), _key(called))
        elif _WORD_FOR_LINE.search(opening := " ".join(piece.split()[:2])):
            yield from filter(None, [_by_colour(opening, language)])


def _heading(route: FeedRoute, stations: Collection[str]) -> RouteName | None:
    """The name before the termini, as in "RAPID_Phase 3 to Sector 55 (Rapid Metro)"."""
    match = _HEADING.match(route.long_name)
    if not match or compact(match[1]) in stations or _BETWEEN_ENDS.search(match[1]):
        return None
    in_full = re.search(rf"(?i)\(({re.escape(match[1])} \w+)\)", route.long_name)
    name = _cased((in_full or match)[1].strip())
    return RouteName(name, _key(match[1]), aliases=(match[1],))


def _cased(name: str) -> str:
    return name.title() if name.isupper() and len(name) > 3 else name
