"""A message as a row of tokens, and the ways to look around one of them."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from bot.parsing.request import KnownEndpoint
from bot.parsing.words.cues import Cue

TIME_CUES = frozenset({Cue.CLOCK, Cue.DAY, Cue.DURATION, Cue.NOW, Cue.ABOUT})
SMALL_WORDS = frozenset({Cue.FILLER, Cue.ARTICLE, Cue.HOW_TO_GO, Cue.PREFER, Cue.PEOPLE})
TOWARDS = frozenset({Cue.TO, Cue.REACH})
VEHICLES = frozenset({Cue.FLIGHT, Cue.LONG_DISTANCE, Cue.TRAIN})
_NEGATIONS = (Cue.NOT, Cue.AVOID)
# "don't want to go through", "不想坐"
_WITHIN_A_NEGATION = SMALL_WORDS | {Cue.TAKE, Cue.VIA, Cue.LESS}


class Name(NamedTuple):
    """The value of a NAME token."""

    text: str  # by which it can be looked up again
    found: tuple[KnownEndpoint, ...]  # none, if it only stands where a name belongs


class Token(NamedTuple):
    """A stretch of the text, and what it is."""

    cue: Cue
    start: int
    end: int
    value: Any = None  # a Name, the lines, a Clock, a date or DayWords, or a timedelta


class Sentence:
    """Each reader marks the tokens that it uses, so that the reply can name what none did."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text = text
        self.used: set[int] = set()
        self._hold(tokens)

    def cue(self, at: int) -> Cue:
        """That of the token there. Beyond either end, a BREAK."""
        return self.tokens[at].cue if 0 <= at < len(self.tokens) else Cue.BREAK

    def places_of(self, *cues: Cue) -> list[int]:
        """Where the tokens of those kinds are."""
        if self._kinds.isdisjoint(cues):
            return []
        return [at for at, token in enumerate(self.tokens) if token.cue in cues]

    def has(self, *cues: Cue) -> bool:
        """Whether any token is of those kinds."""
        return not self._kinds.isdisjoint(cues)

    def relabel(self, at: int, cue: Cue, value: Any = None) -> None:
        """Gives a token the meaning that its neighbours show it to have."""
        self.tokens[at] = self.tokens[at]._replace(cue=cue, value=value)
        self._hold(self.tokens)

    def cut_off(self, at: int) -> None:
        """Drops the tokens from there on."""
        self._hold(self.tokens[:at])

    def is_joined(self, at: int) -> bool:
        """Whether the token follows another with no space between."""
        return 0 < at < len(self.tokens) and self.tokens[at - 1].end == self.tokens[at].start

    def typed(self, first: int, last: int | None = None) -> str:
        """The rider's own text, from one token to another."""
        return self.text[
            self.tokens[first].start : self.tokens[first if last is None else last].end
        ]

    def before(self, at: int, passing: Collection[Cue] = SMALL_WORDS) -> int:
        """Where the nearest earlier token is that is not of those kinds."""
        return self._nearest(at, -1, passing)

    def after(self, at: int, passing: Collection[Cue] = SMALL_WORDS) -> int:
        """The same for a later one."""
        return self._nearest(at, 1, passing)

    def cue_before(self, at: int, passing: Collection[Cue] = SMALL_WORDS) -> Cue:
        """The kind of the token that `before` finds."""
        return self.cue(self.before(at, passing))

    def cue_after(self, at: int, passing: Collection[Cue] = SMALL_WORDS) -> Cue:
        """The kind of the token that `after` finds."""
        return self.cue(self.after(at, passing))

    def clause(self, at: int, step: int) -> Iterator[int]:
        """The other tokens of its clause on one side, nearest first. `step` is -1 or 1."""
        while self.cue(at := at + step) != Cue.BREAK:
            yield at

    def is_negated(self, at: int) -> bool:
        """Whether a word such as "not" or "avoid" governs the token."""
        return self.cue_before(at, _WITHIN_A_NEGATION) in _NEGATIONS

    def _hold(self, tokens: list[Token]) -> None:
        self.tokens, self._kinds = tokens, {token.cue for token in tokens}

    def _nearest(self, at: int, step: int, passing: Collection[Cue]) -> int:
        at += step
        while 0 <= at < len(self.tokens) and self.tokens[at].cue in passing:
            at += step
        return at
