"""Cuts a message into tokens.

Names, cues and times are each looked for everywhere, so they overlap: 8点后滩 holds both 后
("after") and the station 后滩. The choice that covers the most in the fewest tokens wins.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from itertools import pairwise

from bot.parsing.finder import Finder
from bot.parsing.lexicon import ALSO_A_NAME, lexicon_of, lexicon_of_names, symbols
from bot.parsing.numbers import read_numbers
from bot.parsing.text import Unit, folded, units_of
from bot.parsing.time_patterns import time_tokens
from bot.parsing.tokens import TIME_CUES, Sentence, Token
from bot.parsing.words.cues import Cue

# What each character of a token adds to a choice, and what the token itself costs.
_WORTH, _COST = 100, 30
_WORTH_OF = {Cue.NAME: 102, Cue.BAD_TIME: 99}
# A full stop after three letters or fewer marks an abbreviation: "Rd.", "St."
_BREAK = r"[,;!?。]|(?<=[^\W\d]{4})\.(?= )|(?<=\d)\.(?= )"


def scan(text: str, finder: Finder, today: date) -> Sentence:
    """`text` has been tidied. Names are found only where they are exact."""
    plain = folded(text)
    units = units_of(plain)
    lexicon = lexicon_of(finder.ends)
    found = [
        *lexicon.scan(plain, units),
        # Of two that cover as much the first wins, and a date is the surer reading of 12.25.
        *sorted(time_tokens(plain, today), key=lambda token: token.cue != Cue.DAY),
        *lexicon_of_names(finder.own_names).scan(plain, units),
    ]
    tokens = [
        lexicon.respelt(plain, token) if token.cue == Cue.WORD else token
        for token in _best_cover(_without_echoes(found, plain), units)
    ]
    covered = {at for token in tokens for at in range(token.start, token.end)}
    covered |= {at for at in _inside_unknown_words(tokens) if plain[at] in "&>@~"}
    tokens += [token for token in _symbols(plain) if token.start not in covered]
    tokens += list(_breaks_at_spaces(plain, tokens))
    sentence = Sentence(text, sorted(tokens, key=lambda token: token.start))
    _read_names_that_are_cues(sentence)
    read_numbers(sentence, finder)
    for at in sentence.places_of(Cue.BY):
        if sentence.cue_after(at) not in TIME_CUES:
            sentence.relabel(at, Cue.TAKE)
    return sentence


def _without_echoes(found: list[Token], text: str) -> Iterator[Token]:
    """In "Via Roma to Duomo via Roma", the second is not the station Via Roma again."""
    vias = {token.start for token in found if token.cue == Cue.VIA}
    for token in found:
        is_via_or_name = token.cue == Cue.NAME and token.start in vias
        if not (is_via_or_name and text[token.start : token.end] in text[: token.start]):
            yield token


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
            worth = _WORTH_OF.get(token.cue, _WORTH)
            score, rest = best[after]
            score += worth * sum(len(one.key) for one in units[first:after]) - _COST
            if units[after - 1].end <= token.end and score > best[first][0]:
                best[first] = score, [token, *rest]
    return best[0][1]


def _inside_unknown_words(tokens: list[Token]) -> Iterator[int]:
    """Where one character joins two of them, as in "H&M"."""
    for one, other in pairwise(tokens):
        if one.cue == other.cue == Cue.WORD and other.start == one.end + 1:
            yield one.end


def _breaks_at_spaces(text: str, tokens: list[Token]) -> Iterator[Token]:
    """In 九点到 家在…, the space ends a clause: 到 is not "to" what follows."""
    clock_ends = {token.end for token in tokens if token.cue == Cue.CLOCK}
    for token in tokens:
        if token.cue == Cue.REACH and token.start in clock_ends and text[token.end :][:1] == " ":
            yield Token(Cue.BREAK, token.end, token.end + 1)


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
                sentence.relabel(at, Cue.NAME)
