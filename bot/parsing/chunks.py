"""Stretches of a sentence that could each be one name, and what their surroundings say of them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby

from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, TOWARDS, Sentence
from bot.parsing.words.cues import Cue
from core.places.names import has_han

HUBS = frozenset({Cue.AIRPORT, Cue.RAILWAY, Cue.TERMINAL})
KINDS = HUBS | {Cue.STREET, Cue.AREA, Cue.BUILDING}
UNKNOWN = frozenset({Cue.WORD, Cue.NUMBER})
PARTS = KINDS | UNKNOWN | {Cue.NAME, Cue.STATION}
_LEADS_A_NAME = TOWARDS | {Cue.FROM, Cue.HERE, Cue.ARRIVE, Cue.VIA, Cue.GET_OFF}
_MAY_LEAD_A_NAME = {
    *(Cue.AT, Cue.LIVES_AT, Cue.WORKS_AT, Cue.LAND, Cue.LEAVE),
    *(Cue.AVOID, Cue.NOT, Cue.ALSO),
}
_MAY_FOLLOW_A_NAME = TOWARDS | {Cue.CHANGE, Cue.LEAVE, Cue.FROM, Cue.VIA}
_FEW_TOKENS = 4  # each Chinese character is one


@dataclass(frozen=True)
class Chunk:
    """A range of a sentence's tokens."""

    sentence: Sentence
    places: range

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, part: slice) -> "Chunk":
        return Chunk(self.sentence, self.places[part])

    @property
    def first(self) -> int:
        """Where its first token is."""
        return self.places[0]

    @property
    def last(self) -> int:
        """Where its last token is."""
        return self.places[-1]

    @property
    def text(self) -> str:
        """As the rider typed it."""
        return self.sentence.typed(self.first, self.last)

    def places_of(self, cues: Collection[Cue]) -> list[int]:
        """Where its tokens of those kinds are."""
        return [at for at in self.places if self.sentence.cue(at) in cues]

    def has(self, cues: Collection[Cue]) -> bool:
        """Whether any of its tokens is of those kinds."""
        return bool(self.places_of(cues))

    def runs(self, cues: Collection[Cue]) -> Iterator["Chunk"]:
        """Its longest stretches of tokens of those kinds."""
        for is_wanted, group in groupby(self.places, lambda at: self.sentence.cue(at) in cues):
            if is_wanted:
                run = list(group)
                yield self.spanning(run[0], run[-1])

    def spanning(self, first: int, last: int) -> "Chunk":
        """Another chunk of the same sentence."""
        return Chunk(self.sentence, range(first, last + 1))

    @property
    def is_in_place(self) -> bool:
        """Whether only a name could stand there."""
        cue = self.sentence.cue
        lead = self.sentence.before(self.first, {Cue.ARTICLE})
        if cue(lead) == Cue.AT:
            return Cue.CHANGE in (cue(lead - 1), cue(self.last + 1))
        if cue(lead) == Cue.BREAK:
            return cue(self.last + 1) in TOWARDS
        return cue(lead) in _LEADS_A_NAME

    @property
    def could_be_in_place(self) -> bool:
        """Whether a name could well stand there."""
        passed = SMALL_WORDS | TIME_CUES
        is_led = self.sentence.cue_before(self.first, passed) in _LEADS_A_NAME | _MAY_LEAD_A_NAME
        is_followed = self.sentence.cue_after(self.last, passed) in _MAY_FOLLOW_A_NAME
        return is_led or is_followed or self.has(HUBS)

    @property
    def is_worth_looking_up(self) -> bool:
        """A word such as "hotel" says nothing by itself, but "airport" and "Park Street" do."""
        return self.has(UNKNOWN | HUBS) or len(self.places_of({Cue.STREET, Cue.AREA})) == len(self)

    @property
    def is_long(self) -> bool:
        """Whether it is too long to be one slip from a name by chance."""
        return len(self) > (3 if has_han(self.text) else 1)

    @property
    def is_meant_as_a_name(self) -> bool:
        """Whether to ask about it, if it names nothing that we know."""
        if not self.has(KINDS | {Cue.WORD}) or (len(self.text) == 1 and has_han(self.text)):
            return False
        has_a_kind = self.has(KINDS | {Cue.STATION})
        if len(self) == len(self.sentence.tokens):
            return has_a_kind or len(self) <= _FEW_TOKENS
        is_capitalised = self.text[0].isupper() and self.sentence.cue(self.first - 1) != Cue.BREAK
        looks_like_one = is_capitalised or (has_a_kind and self.has({Cue.WORD}))
        return self.is_in_place or (self.could_be_in_place and looks_like_one)

    def widened(self) -> Iterator["Chunk"]:
        """With an ordinary word beside it, which may be the name's own: "people square"."""
        sentence = self.sentence
        for at in (self.first - 1, self.last + 1):
            if sentence.cue(at) not in (Cue.FILLER, Cue.PEOPLE) or len(self) >= _FEW_TOKENS:
                continue
            is_likely = self.has(KINDS) or sentence.cue(at - 1) in _LEADS_A_NAME
            is_one_word = not has_han(word := sentence.typed(at)) or len(word) == 1
            if is_likely and is_one_word:
                yield self.spanning(min(at, self.first), max(at, self.last))

    def shortened(self) -> Iterator["Chunk"]:
        """Without the unknown words on the side away from its cue."""
        is_led = self.sentence.cue_before(self.first) in _LEADS_A_NAME
        least = 2 if has_han(self.text) else 1
        for length in range(min(len(self) - 1, least + 2), least - 1, -1):
            yield self[:length] if is_led else self[-length:]

    def halves(self) -> Iterator[tuple["Chunk", "Chunk"]]:
        """The few ways to cut it nearest its middle."""
        for cut in sorted(range(1, len(self)), key=lambda cut: abs(cut - len(self) / 2))[:3]:
            yield self[:cut], self[cut:]
