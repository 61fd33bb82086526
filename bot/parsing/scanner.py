"""Cuts a message into tokens.

Names, cues and times are each looked for everywhere, so they overlap: 8点后滩 holds both 后
("after") and the station 后滩. The choice that covers the most in the fewest tokens wins.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache

from bot.parsing.finder import Finder
from bot.parsing.lexicon import ALSO_A_NAME, lexicon_of, lexicon_of_names, symbols
from bot.parsing.text import Unit, folded, units_of
from bot.parsing.time_patterns import clock_of_number, time_tokens
from bot.parsing.tokens import TIME_CUES, Sentence, Token
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import EVENTS, Cue

# What each character of a token adds to a choice, and what the token itself costs.
_WORTH, _WORTH_IN_A_NAME, _WORTH_IN_A_BAD_TIME, _COST = 100, 102, 99, 30
# A full stop after three letters or fewer marks an abbreviation: "Rd.", "St."
_BREAK = r"[,;!?。]|(?<=[^\W\d]{4})\.(?= )|(?<=\d)\.(?= )"
_BEFORE_A_TIME = {Cue.AT, Cue.BY, Cue.ABOUT, Cue.BEFORE, Cue.AFTER, Cue.ARRIVE, Cue.LEAVE, Cue.DAY}
_BEFORE_A_TIME |= {Cue.ALSO, *EVENTS, Cue.START_WORK, Cue.ENDS, Cue.END_WORK}
_COUNTED = {Cue.WORD, Cue.STREET, Cue.STATION, Cue.STOPS, Cue.CHANGE, Cue.LUGGAGE, Cue.FARE}
_JOINING = (Cue.AND, Cue.OR, Cue.BREAK)


def scan(text: str, finder: Finder, today: date) -> Sentence:
    """`text` has been tidied. Names are found only where they are exact."""
    plain = folded(text)
    units = units_of(plain)
    found = [
        *lexicon_of(finder.ends).scan(plain, units),
        *time_tokens(plain, today),
        *lexicon_of_names(finder.own_names).scan(plain, units),
    ]
    tokens = _best_cover(found, units)
    covered = {at for token in tokens for at in range(token.start, token.end)}
    tokens += [token for token in _symbols(plain) if token.start not in covered]
    # 九点到 家在…: a space after 到 alone ends its clause.
    tokens += [
        Token(Cue.BREAK, token.end, token.end + 1)
        for token in tokens
        if token.cue == Cue.REACH
        and re.fullmatch(r"\S\S \S", plain[token.start - 1 : token.end + 2])
        and any(other.cue == Cue.CLOCK and other.end == token.start for other in tokens)
    ]
    sentence = Sentence(text, sorted(tokens, key=lambda token: token.start))
    _read_names_that_are_cues(sentence)
    _read_numbers(sentence, finder)
    for at in sentence.places_of(Cue.BY):
        if sentence.cue_after(at) not in TIME_CUES:
            sentence.tokens[at] = sentence.tokens[at]._replace(cue=Cue.TAKE)
    return sentence


def _best_cover(found: Iterable[Token], units: Sequence[Unit]) -> list[Token]:
    """Weighted interval scheduling, from the last unit back. A unit left over is a WORD."""
    starting = defaultdict(list)
    for token in found:
        starting[token.start].append(token)
    best: list[tuple[int, list[Token]]] = [(0, [])] * (len(units) + 1)
    for first, unit in reversed(list(enumerate(units))):
        score, rest = best[first + 1]
        cue = Cue.NUMBER if unit.key.isdecimal() else Cue.WORD
        best[first] = score, [Token(cue, unit.start, unit.end), *rest]
        for token in starting[unit.start]:
            after = first + 1
            while after < len(units) and units[after].start < token.end:
                after += 1
            worth = {Cue.NAME: _WORTH_IN_A_NAME, Cue.BAD_TIME: _WORTH_IN_A_BAD_TIME}.get(
                token.cue, _WORTH
            )
            score, rest = best[after]
            score += worth * sum(len(one.key) for one in units[first:after]) - _COST
            if units[after - 1].end <= token.end and score > best[first][0]:
                best[first] = score, [token, *rest]
    return best[0][1]


def _symbols(text: str) -> Iterator[Token]:
    for match in _symbol_pattern().finditer(text):
        yield Token(symbols().get(match[0], Cue.BREAK), *match.span())


@cache
def _symbol_pattern() -> re.Pattern[str]:
    return re.compile("|".join([*map(re.escape, sorted(symbols(), key=len, reverse=True)), _BREAK]))


def _read_names_that_are_cues(sentence: Sentence) -> None:
    """Such a word is the name where it is all that stands on one side of "to"."""
    joints = (Cue.TO, Cue.REACH, Cue.FROM, Cue.VIA)
    for at, token in enumerate(sentence.tokens):
        if token.value is ALSO_A_NAME:
            before, after = sentence.cue(at - 1), sentence.cue(at + 1)
            is_whole = after not in (Cue.NAME, Cue.WORD, Cue.BUILDING, Cue.STREET, Cue.FILLER)
            if after in joints or (before in joints and is_whole):
                sentence.tokens[at] = Token(Cue.NAME, token.start, token.end)


def _read_numbers(sentence: Sentence, finder: Finder) -> None:
    """A bare number is a line or a time only where the words around it say so."""
    tokens = sentence.tokens
    for at in sentence.places_of(Cue.NUMBER, Cue.WORD):
        token, typed = tokens[at], sentence.typed(at)
        before, after = sentence.cue(at - 1), sentence.cue(at + 1)
        is_listed = (before in _JOINING and sentence.cue(at - 2) == Cue.LINE) or (
            after in _JOINING and sentence.cue(at + 2) == Cue.LINE
        )
        is_ridden = sentence.cue_before(at) in (Cue.AVOID, Cue.NOT) or (
            before == Cue.ARTICLE and sentence.cue(at - 2) in (Cue.BY, Cue.TAKE)
        )
        if (
            (is_listed or is_ridden)
            and after not in _COUNTED
            and (lines := finder.search.lines(typed))
        ):
            tokens[at] = token._replace(cue=Cue.LINE, value=lines)
            continue
        digits = typed if token.cue == Cue.NUMBER else _in_digits(typed.lower())
        is_marked = before in _BEFORE_A_TIME or (after == Cue.DAY and before != Cue.WORD)
        # 830 is a time by itself, unless it goes on a name that we do not know.
        is_long = len(digits) > 2 and before not in (Cue.WORD, Cue.BUILDING, Cue.STREET)
        if digits and (is_marked or is_long) and after not in _COUNTED:
            if clock := clock_of_number(digits):
                tokens[at] = token._replace(cue=Cue.CLOCK, value=clock)
            elif before in (Cue.AT, Cue.BY) and after == Cue.BREAK:
                tokens[at] = token._replace(cue=Cue.BAD_TIME)


def _in_digits(word: str) -> str:
    """Only a word in letters: a Chinese numeral by itself is part of too many words."""
    numbers = (language.times.numbers.get(word) for language in VOCABULARIES if word.isascii())
    return str(next(filter(None, numbers), ""))
