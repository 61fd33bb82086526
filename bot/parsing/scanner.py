"""Cuts a message into tokens.

Names, cues and times are each looked for everywhere, so they overlap: 8点后滩 holds both 后
("after") and the station 后滩. The choice that covers the most in the fewest tokens wins.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from itertools import accumulate, pairwise

from bot.parsing.finder import Finder
from bot.parsing.lexicon import lexicon_of, lexicon_of_names, symbols, unknown_lines
from bot.parsing.numbers import read_numbers
from bot.parsing.senses import settle_senses
from bot.parsing.text import Unit, folded, units_of
from bot.parsing.time_patterns import time_tokens
from bot.parsing.tokens import Sentence, Token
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
    ]
    found += (Token(Cue.LINE, *match.span(), []) for match in unknown_lines().finditer(text))
    if own_names := finder.own_names:
        found += lexicon_of_names(own_names).scan(plain, units)
    tokens = [
        lexicon.respelt(plain, token) if token.cue == Cue.WORD else token
        for token in _best_cover(_without_echoes(found, plain), units)
    ]
    tokens += _symbols_between(plain, tokens)
    tokens += list(_breaks_at_spaces(plain, tokens))
    sentence = Sentence(text, sorted(tokens, key=lambda token: token.start))
    read_numbers(sentence, finder)
    settle_senses(sentence)
    return sentence


def _without_echoes(found: list[Token], text: str) -> Iterator[Token]:
    """In "Via Roma to Duomo via Roma", the second is not the station Via Roma again."""
    vias = {token.start for token in found if token.cue == Cue.VIA}
    for token in found:
        is_via_or_name = token.cue == Cue.NAME and token.start in vias
        if not (is_via_or_name and text[token.start : token.end] in text[: token.start]):
            yield token


def _best_cover(found: Iterable[Token], units: Sequence[Unit]) -> Iterator[Token]:
    """Weighted interval scheduling, from the last unit back. A unit left over is a WORD."""
    keys, starts, ends = zip(*units, strict=True) if units else ((), (), ())
    chars_before = [0, *accumulate(map(len, keys))]
    scores = [0] * (len(units) + 1)  # of the best choice from each unit on
    chosen: dict[int, tuple[Token, int]] = {}  # its first token, and the unit after that
    starting = defaultdict(list)
    for token in found:
        starting[token.start].append(token)
    for first in reversed(range(len(units))):
        scores[first] = scores[first + 1]
        for token in starting.get(starts[first], ()):
            after = bisect_left(starts, token.end)
            chars = chars_before[after] - chars_before[first]
            score = scores[after] + _WORTH_OF.get(token.cue, _WORTH) * chars - _COST
            if ends[after - 1] <= token.end and score > scores[first]:
                scores[first], chosen[first] = score, (token, after)
    at = 0
    while at < len(units):
        if at in chosen:
            token, at = chosen[at]
            yield token
        else:
            yield Token(Cue.NUMBER if keys[at].isdecimal() else Cue.WORD, starts[at], ends[at])
            at += 1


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


def _symbols_between(text: str, tokens: list[Token]) -> list[Token]:
    matches = list(_symbol_pattern().finditer(text))
    if not matches:
        return []
    covered = {at for token in tokens for at in range(token.start, token.end)}
    covered |= {at for at in _inside_unknown_words(tokens) if text[at] in "&>@~"}
    return [
        Token(symbols().get(match[0], Cue.BREAK), *match.span())
        for match in matches
        if match.start() not in covered
    ]


@cache
def _symbol_pattern() -> re.Pattern[str]:
    return re.compile("|".join([*map(re.escape, sorted(symbols(), key=len, reverse=True)), _BREAK]))
