"""The form in which a language gives its words.

Phrases are separated by commas, and brackets hold choices: "(want|need) to" is two phrases, and
"lift(s|)" is two. Case, spaces, hyphens and apostrophes do not count. Of phrases that overlap in a
message, those that cover more of it win. So a long phrase hides the short ones within it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from bot.parsing.words.cues import Cue


class Holiday(Enum):
    """The days that riders call by name."""

    NEW_YEAR = auto()
    NEW_YEARS_EVE = auto()
    VALENTINE = auto()
    EASTER = auto()
    MAY_DAY = auto()
    NATIONAL_DAY = auto()
    HALLOWEEN = auto()
    THANKSGIVING = auto()
    CHRISTMAS_EVE = auto()
    CHRISTMAS = auto()
    BOXING_DAY = auto()
    LUNAR_NEW_YEARS_EVE = auto()
    LUNAR_NEW_YEAR = auto()
    LANTERN = auto()
    QINGMING = auto()
    DRAGON_BOAT = auto()
    MID_AUTUMN = auto()


class DayWords(NamedTuple):
    """What a phrase says of the day. Each field is None where it says nothing."""

    days_ahead: int | None = None
    hour: int | None = None  # the usual one of that part of the day
    weekday: int | None = None  # Monday is 0
    weeks_ahead: int | None = None  # calendar weeks, from Monday
    is_weekend: bool = False
    holiday: Holiday | None = None


class TimeWords(NamedTuple):
    """A language's dates and times. In a pattern, {w} is one of `numbers`, and {n} any number."""

    numbers: Mapping[str, int]  # the words for counting
    other_numbers: Mapping[str, int]  # such as "quarter", and the months
    days: Mapping[DayWords, str]  # phrases
    # Patterns with the groups hour, and any of minute, short (minutes to), half (a or p) and part.
    clocks: Sequence[str]
    parts: Mapping[str, int]  # the usual hour, for each text of the group `part`
    dates: Sequence[str]  # patterns with the groups day, and any of month and year
    durations: Sequence[str]  # patterns with any of the groups weeks, days, hours, minutes and half
    lead_chars: int  # the most that any of the patterns has before its first number


class Keyword(Enum):
    """A word of a command."""

    # Of settings.
    ON = auto()
    OFF = auto()
    RESET = auto()
    AUTO = auto()
    QUIZ = auto()
    CONFIRM = auto()
    STEP_FREE = auto()
    SAVED_NAME = auto()  # one that needs no space after it

    # Of days and hours that recur.
    WORKDAYS = auto()
    RESTDAYS = auto()
    EVERY_DAY = auto()
    EACH = auto()
    FROM = auto()
    UNTIL = auto()
    AND = auto()
    BEFORE_NOON = auto()
    AFTER_NOON = auto()
    O_CLOCK = auto()
    HALF_PAST = auto()
    AFTER_A_NUMBER = auto()  # shows that the number is no hour

    # Of an alert's place and threshold.
    LINE = auto()  # with its number
    BY_LINE = auto()
    TOWARDS = auto()
    DIRECTION = auto()  # after the name of a terminus
    BOTH_WAYS = auto()
    OVER = auto()
    OR_MORE = auto()
    RED = auto()
    YELLOW = auto()

    # Of what to do with alerts, and of what one takes.
    ADD = auto()
    REMOVE = auto()
    PAUSE = auto()
    RESUME = auto()
    LIST = auto()
    EVERY_TIME = auto()
    UNUSUAL = auto()
    DIGEST = auto()
    ALL = auto()
    CROWDING = auto()
    DISRUPTIONS = auto()


class CommandWords(NamedTuple):
    """A language's words in commands."""

    keywords: Mapping[Keyword, str]  # patterns without groups
    weekdays: Sequence[str]  # the same, from Monday
    presets: Mapping[str, str]  # its names for the presets of weights


class Vocabulary(NamedTuple):
    """All that the parser knows of one language."""

    letters: str  # a pattern: a message without one of these is not read in this language
    cues: Mapping[Cue, str]  # phrases
    line_forms: str  # phrases, in which {} is a line's name or number
    lettered_line: str  # a pattern, for text as typed: a line by a letter or a colour
    name_prefixes: str  # phrases that riders leave off the front of a name
    airport: str  # what makes an airport's name of its district's: {} is the district
    railway: str
    own_journey: str  # a pattern: it shows that a train or a flight is the rider's own
    times: TimeWords
    commands: CommandWords


def phrases(listed: str) -> Iterator[str]:
    """Each phrase of a list, with its choices spelt out."""
    for phrase in filter(None, map(str.strip, listed.split(","))):
        parts = [part.split("|") for part in re.split(r"[()]", phrase)]
        yield from map("".join, product(*parts))
