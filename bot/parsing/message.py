"""Reads a rider's message: finds what is in it, and then what each part is for.

Words that are not known are passed over. Those that look like a wish, a time or a place and were
not used are listed in `Request.left_out`, for the reply to name.
"""

import unicodedata
from dataclasses import dataclass, replace
from datetime import date, datetime

from bot.parsing.ends import Ends, ends_in, to_end
from bot.parsing.finder import Finder
from bot.parsing.left_out import left_out
from bot.parsing.moments import SaidTime, when
from bot.parsing.preferences import is_wished, preferences_in, waived_in
from bot.parsing.request import (
    Doubt,
    Fault,
    Intent,
    KnownEndpoint,
    NotUnderstoodError,
    PartlyUnderstoodError,
    Request,
)
from bot.parsing.roles import Mention, Role, mentions_in
from bot.parsing.scanner import scan
from bot.parsing.text import tidy
from bot.parsing.times import time_in
from bot.parsing.tokenising import tokenised
from bot.parsing.tokens import SMALL_WORDS, Sentence
from bot.parsing.wishes import wishes_in
from bot.parsing.words.cues import UNKNOWN_TOPICS, Cue
from core.network.infrastructure import Line

_INTENTS = {Cue.LAST: Intent.LAST, Cue.FIRST: Intent.FIRST, Cue.WHEN: Intent.WHEN}
_ASIDES = (
    *UNKNOWN_TOPICS,
    *(Cue.THEN, Cue.TOILET, Cue.LIFT, Cue.STATUS, Cue.BROKEN, Cue.EXPRESS, Cue.CROWDING, Cue.EXIT),
)
_MAX_LEFT_OUT = 3
_NOT_OF_A_TRIP = (*UNKNOWN_TOPICS, Cue.STATUS, Cue.BROKEN, Cue.HELP, Cue.MAP)
_AROUND_A_TIME = (Cue.AT, Cue.ABOUT, Cue.AFTER, Cue.BEFORE)
# In each script: a time, a slip and an unknown name, which between them need every index.
_SAMPLES = ("from zzyzx road to qqxq at 9 on mid autumn", "明早八點從預熱路到龘龘醫院")


@dataclass(frozen=True)
class Message:
    """All that was understood of one message, without regard to those before it."""

    request: Request
    is_lone: bool  # one name, in `request.origin`, with nothing to say which end it is
    time: SaidTime
    cues: frozenset[Cue]  # the kinds of its words, among them its topics
    rejected: tuple[KnownEndpoint, ...]  # "not X"
    waived: frozenset[Cue]  # "forget the seat"
    is_chatter: bool  # it names nothing, and many of its words are not known
    unknown_line: str  # as typed, if it names one that the network lacks

    @property
    def line(self) -> Line | None:
        """The one that it is about."""
        return self.request.by_line

    def has(self, *cues: Cue) -> bool:
        """Whether any of its words is of those kinds."""
        return not self.cues.isdisjoint(cues)


def read_message(text: str, finder: Finder, now: datetime) -> Message:
    """An unclear end is left as an UnresolvedName. An unclear via raises UnresolvedNameError.

    An impossible time, or an unknown line to avoid, raises PartlyUnderstoodError.
    """
    sentence, passed_over = tokenised(tidy(text), finder, now.date())
    mentions = mentions_in(sentence, finder)
    if sentence.has(*_NOT_OF_A_TRIP):  # "how to top up" names no place
        mentions = [one for one in mentions if one.name.found or one.name.text[0].isupper()]
    ends = ends_in(sentence, mentions, finder)
    passed_over += _cut_off_the_way_back(sentence, ends)
    time = time_in(sentence, now, ends.onward, ends.origin.at if ends.origin else None)
    moment = when(time, now)
    preferences = preferences_in(sentence, mentions, is_lone=ends.is_lone)
    wishes = wishes_in(sentence, mentions, ends, finder)
    rejected = [mention for mention in mentions if mention.role == Role.REJECTED]
    sentence.used.update(mention.at for mention in rejected)
    cues = _cues(sentence, mentions)
    doubts = {Doubt.ORDER: ends.is_order_guessed, Doubt.ARRIVAL: time.may_be_arrival}
    unused = dict.fromkeys([*passed_over, *left_out(sentence, mentions)])
    request = Request(
        to_end(ends.origin, wishes.by_line, finder.search.network),
        to_end(ends.destination, wishes.by_line, finder.search.network),
        _intent(cues, arrive_by=moment.arrive_by),
        **moment._asdict(),
        **preferences._asdict(),
        **wishes._asdict(),
        left_out=tuple(unused)[:_MAX_LEFT_OUT],
        asides=tuple(filter(cues.__contains__, _ASIDES)),
        doubts=tuple(filter(doubts.get, doubts)),
    )
    unknown_lines = [at for at in sentence.places_of(Cue.LINE) if not sentence.tokens[at].value]
    if bad_times := sentence.places_of(Cue.BAD_TIME):
        raise PartlyUnderstoodError(Fault.TIME, sentence.typed(bad_times[0]), request)
    if avoided := [at for at in unknown_lines if sentence.is_negated(at)]:
        rest = replace(request, left_out=())  # the reply names the line now
        raise PartlyUnderstoodError(Fault.LINE, sentence.typed(avoided[0]), rest)
    return Message(
        request=request,
        is_lone=ends.is_lone,
        time=time,
        cues=cues,
        rejected=tuple(end for mention in rejected for end in mention.name.found),
        waived=waived_in(sentence),
        is_chatter=not (mentions or Cue.LINE in cues) and _is_mostly_unknown(sentence),
        unknown_line=next(map(sentence.typed, unknown_lines), ""),
    )


def build_indices(finder: Finder, now: datetime) -> None:
    """Does now what the first messages would otherwise wait for."""
    for text in _SAMPLES:
        read_message(text, finder, now)
        finder.ends.suggest(text)


def ends_named(text: str, finder: Finder) -> tuple[str, str]:
    """For a command that takes only names: those of its two ends. Either may be empty.

    Text in which no name is found is taken for one, so that it is asked about and not dropped.
    """
    sentence, _ = tokenised(text, finder, date.min)
    ends = ends_in(sentence, mentions_in(sentence, finder), finder)
    origin, destination = (end.name.text if end else "" for end in (ends.origin, ends.destination))
    return (origin, destination) if origin or destination else (text, "")


def take_time(text: str, finder: Finder, now: datetime) -> tuple[str, SaidTime]:
    """For a command: its text without the time, and the time."""
    sentence = scan(text, finder, now.date())
    for at in sentence.places_of(Cue.BAD_TIME):
        raise NotUnderstoodError(Fault.TIME, sentence.typed(at))
    said = time_in(sentence, now)
    taken = sentence.used | set(sentence.places_of(Cue.NOW))
    for at in list(taken):
        if sentence.cue(at - 1) in (*_AROUND_A_TIME, Cue.BY):
            taken.add(at - 1)
        if sentence.cue(at + 1) in _AROUND_A_TIME:
            taken.add(at + 1)
    for token in (sentence.tokens[at] for at in taken):
        text = text[: token.start] + " " * (token.end - token.start) + text[token.end :]
    return " ".join(text.split()), said


def _cut_off_the_way_back(sentence: Sentence, ends: Ends) -> list[str]:
    """Takes "and back at 6" off a whole trip, so that its time is not taken for the trip's."""
    if not (ends.origin and ends.destination):
        return []
    ended = max(ends.origin.at, ends.destination.at)
    for back in sentence.places_of(Cue.REVERSE):
        joints = sentence.places_of(Cue.AND, Cue.THEN, Cue.BREAK)
        if cut := max((at for at in joints if ended < at < back), default=0):
            rest = sentence.typed(cut + (sentence.cue(cut) == Cue.BREAK), -1)
            sentence.cut_off(cut)
            return [rest]
    return []


def _intent(cues: frozenset[Cue], *, arrive_by: bool) -> Intent:
    """With a time to arrive by, "when should I leave" or "the latest I can" asks for the route."""
    intent = next((intent for cue, intent in _INTENTS.items() if cue in cues), Intent.ROUTE)
    return Intent.ROUTE if intent in (Intent.WHEN, Intent.LAST) and arrive_by else intent


def _cues(sentence: Sentence, mentions: list[Mention]) -> frozenset[Cue]:
    """Without the topics that are only wishes, or are ruled out: "less crowded", "no taxi"."""
    cues = {
        token.cue
        for at, token in enumerate(sentence.tokens)
        if not (token.cue == Cue.CROWDING and is_wished(sentence, at))
        and not (token.cue in (Cue.OTHER_MODES, Cue.PAYMENT) and sentence.is_negated(at))
    }
    if sentence.cue(0) in (Cue.AND, Cue.OR, Cue.THEN):  # "and tomorrow?"
        cues.add(Cue.ALSO)
    if _asks_after_a_line(sentence):
        cues.add(Cue.STATUS)
    if not _names_a_second_trip(sentence, mentions):
        cues.discard(Cue.THEN)
    is_wordless = cues <= {Cue.BREAK}
    if is_wordless and any(unicodedata.category(char) == "So" for char in sentence.text):
        cues.add(Cue.OK)  # emoji
    return frozenset(cues)


def _asks_after_a_line(sentence: Sentence) -> bool:
    """As in "is line 2 ok?", but not "line 2 is ok"."""
    opening = (Cue.FILLER, Cue.LINE, Cue.OK)
    return sentence.has(Cue.OK) and tuple(map(sentence.cue, range(3))) == opening


def _names_a_second_trip(sentence: Sentence, mentions: list[Mention]) -> bool:
    unused = (one for one in mentions if one.name.found and one.at not in sentence.used)
    return any(
        one.role == Role.DESTINATION or sentence.cue_before(one.at) == Cue.THEN for one in unused
    )


def _is_mostly_unknown(sentence: Sentence) -> bool:
    unknown = len(sentence.places_of(Cue.WORD))
    known = len(sentence.tokens) - unknown - len(sentence.places_of(*SMALL_WORDS, Cue.BREAK))
    return unknown > max(known, 1)
