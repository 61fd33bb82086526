"""Gives each name in a sentence its meanings, and finds the names that are misspelt or partial.

Looking for an inexact name is slow, and any word is a little like some name. So it is done where
a name belongs, such as after "to", and elsewhere only if the sentence is short of names.
"""

import re

from bot.parsing.chunks import KINDS, PARTS, UNKNOWN, Chunk
from bot.parsing.finder import EndMatch, Finder
from bot.parsing.tokens import SMALL_WORDS, TOWARDS, Name, Sentence, Token
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from core.network.infrastructure import Station
from core.places.names import has_han
from core.places.station_search import Fit

_MAX_LOOKUPS = 10  # in one message
_MAX_TOKENS = 12  # in one name; each Chinese character is one
_INSIDE = SMALL_WORDS | {Cue.AND}  # as in "Museum of Art"
_NEVER_INSIDE = TOWARDS | PARTS | {Cue.FROM, Cue.BREAK}
_NOTHING = EndMatch((), Fit.NONE)


def with_names(sentence: Sentence, finder: Finder) -> tuple[Sentence, list[str]]:
    """Also gives the text that looks like a place and was read as only a part of itself."""
    for at in [at for at in range(len(sentence.tokens)) if _is_inside_a_word(sentence, at)]:
        sentence.relabel(at, Cue.WORD)
    reader = _NameReader(sentence, finder)
    return reader.read(), reader.shortened


def _is_inside_a_word(sentence: Sentence, at: int) -> bool:
    """A cue of one character among unknown ones is part of a name: 家 in 徐家会, 经 in 经纬路."""
    cue, start, end, _ = sentence.tokens[at]
    if end - start > 1 or cue in _NEVER_INSIDE or not has_han(sentence.text[start]):
        return False
    before, is_joined = sentence.cue(at - 1), sentence.is_joined(at)
    goes_on = sentence.cue(at + 1) in (Cue.WORD, Cue.STREET, Cue.AREA, Cue.BUILDING)
    if cue == Cue.HOME:
        return is_joined and (before == Cue.WORD or (before == Cue.STREET and goes_on))
    return goes_on and ((is_joined and before == Cue.WORD) or (cue == Cue.VIA and at == 0))


class _NameReader:
    """Each `_take` method keeps the name that it finds, and says whether it found one."""

    def __init__(self, sentence: Sentence, finder: Finder) -> None:
        self._sentence, self._finder = sentence, finder
        self._matches: dict[str, EndMatch] = {}
        self._names: dict[range, Name] = {}
        self._exact = set(sentence.places_of(Cue.NAME))
        self.shortened: list[str] = []

    def read(self) -> Sentence:
        sentence = self._sentence
        if sentence.has(*UNKNOWN, *KINDS, Cue.STATION):
            self._read_chunks()
        else:
            for at in self._exact:
                self._read_exact(at)
        tokens = dict(enumerate(sentence.tokens))
        for places, name in self._names.items():
            taken = [tokens.pop(at) for at in places]
            tokens[places.start] = Token(Cue.NAME, taken[0].start, taken[-1].end, name)
        return Sentence(sentence.text, [token for _, token in sorted(tokens.items())])

    def _read_chunks(self) -> None:
        runs = Chunk(self._sentence, range(len(self._sentence.tokens))).runs(PARTS | _INSIDE)
        grouped = (list(run.runs(PARTS)) for run in runs)
        chunks = [chunk for group in grouped if not self._take_together(group) for chunk in group]
        unknown = [chunk for chunk in chunks if chunk.has(UNKNOWN)]
        for chunk in sorted(chunks, key=lambda chunk: not chunk.is_in_place):
            if chunk.has({Cue.NAME}):
                self._read_around_names(chunk)
            else:
                self._read_unknown(chunk, is_alone=unknown == [chunk])

    def _read_around_names(self, chunk: Chunk) -> None:
        names = chunk.places_of({Cue.NAME})
        may_be_longer = len(names) == 1 and chunk.has(UNKNOWN | KINDS)
        if may_be_longer and (self._take(chunk, Fit.SLIP, one=True) or self._take_terminal(chunk)):
            return
        tail = chunk.spanning(names[-1] + 1, chunk.last)
        streets = tail.places_of({Cue.STREET})
        if kinds := tail.places_of({Cue.BUILDING}) or self._street_named_for(names[-1], streets):
            # 七宝某某医院 or 七宝路 may be far from 七宝. "Sector 25" keeps its number.
            last = kinds[-1] + (self._sentence.cue(kinds[-1] + 1) == Cue.NUMBER)
            whole = chunk.spanning(names.pop(), last)
            if not self._take(whole, Fit.SLIP):
                self._names[whole.places] = Name(whole.text, ())
        elif streets:  # an address near it
            self.shortened.append(self._sentence.typed(names[-1], streets[-1]))
        for at in names:
            self._read_exact(at)
        if len(self._exact) < 2 and names:
            for piece in chunk.runs(UNKNOWN):
                if len(piece.text) > 1:
                    self._take(piece, Fit.SOUND)

    def _street_named_for(self, name: int, streets: list[int]) -> list[int]:
        """Where it ends, if no more than a character stands between: 龙华西路, "Longhua Park"."""
        tokens = self._sentence.tokens
        return [at for at in streets if tokens[at].start - tokens[name].end <= 1]

    def _read_exact(self, at: int) -> None:
        """A line beside a name may say which station is meant: 4号线浦电路."""
        sentence, finder = self._sentence, self._finder
        text = sentence.typed(at)
        found = finder.find_ends(text).found
        for beside in (at - 1, at + 1):
            if sentence.cue(beside) == Cue.LINE and (lines := sentence.tokens[beside].value):
                on_line = tuple(finder.search.named(text, lines[0]))
                if on_line and all(isinstance(end, Station) for end in found):
                    found = on_line
        self._names[range(at, at + 1)] = Name(text, found)

    def _read_unknown(self, chunk: Chunk, *, is_alone: bool) -> None:
        if self._sentence.cue(chunk.first - 1) == Cue.FLIGHT and not chunk.has(KINDS):
            return  # 飞东京 is not to the station that sounds like it
        is_placed = chunk.is_in_place or chunk.could_be_in_place
        if chunk.is_worth_looking_up:
            if not (is_placed or self._is_short_of_names):
                return
            least = Fit.SLIP if is_placed or is_alone or chunk.is_long else Fit.SOUND
            if self._take_whole(chunk, least) or self._take_parts(chunk, is_alone=is_alone):
                return
        if chunk.is_meant_as_a_name:
            self._names[chunk.places] = Name(chunk.text, ())

    @property
    def _is_short_of_names(self) -> bool:
        inexact = sum(self._exact.isdisjoint(places) for places in self._names)
        return len(self._exact) + inexact < 2

    def _take(self, chunk: Chunk, least: Fit, *, one: bool = False) -> bool:
        """With `one`, a part of several names does not count."""
        if any(chunk.first in taken or chunk.last in taken for taken in self._names):
            return False
        found, fit = self._look_up(chunk)
        is_vague = one and fit == Fit.PART and len(found) > 1
        if not found or fit < least or is_vague:
            return False
        self._names[chunk.places] = Name(chunk.text, found)
        return True

    def _take_together(self, chunks: list[Chunk]) -> bool:
        """Chunks with small words between them may be one name."""
        if len(chunks) < 2:
            return False
        whole = chunks[0].spanning(chunks[0].first, chunks[-1].last)
        is_possible = whole.has(UNKNOWN) and len(whole.places_of({Cue.NAME})) < 2
        return is_possible and len(whole) <= _MAX_TOKENS // 2 and self._take(whole, Fit.SLIP)

    def _take_whole(self, chunk: Chunk, least: Fit) -> bool:
        if any(self._take(wider, Fit.SLIP, one=True) for wider in chunk.widened()):
            return True
        return self._take(chunk, least) or self._take_terminal(chunk)

    def _take_parts(self, chunk: Chunk, *, is_alone: bool) -> bool:
        # A number before a name counts something else, or is short for "to".
        is_numbered = len(chunk) > 1 and self._sentence.cue(chunk.first) == Cue.NUMBER
        if is_numbered and self._take(chunk[1:], Fit.SOUND):
            return True
        if chunk.has({Cue.BUILDING}):  # it may be far from what a part of its name names
            return False
        if is_alone and not self._exact and self._take_two(chunk):
            return True
        return chunk.is_in_place and any(self._take(one, Fit.SOUND) for one in chunk.shortened())

    def _take_terminal(self, chunk: Chunk) -> bool:
        """An airport with its terminal, where the network has another name for that: 浦东T2."""
        if len(chunk) < 2 or self._sentence.cue(chunk.last) != Cue.TERMINAL:
            return False
        text, number = chunk[:-1].text, re.sub(r"\D", "", chunk[-1:].text)
        for name in (*(language.airport.format(text) for language in VOCABULARIES), text):
            if found := self._finder.named_ends(name):
                numbered = [end for end in found if number in end.name]
                self._names[chunk.places] = Name(name, tuple(numbered or found))
                return True
        return False

    def _take_two(self, chunk: Chunk) -> bool:
        """Two inexact names with no word between: "chengshan dalian"."""
        for halves in chunk.halves():
            if all(self._look_up(half).found for half in halves):
                return all(self._take(half, Fit.SLIP) for half in halves)
        return False

    def _look_up(self, chunk: Chunk) -> EndMatch:
        is_affordable = len(chunk) <= _MAX_TOKENS and len(self._matches) < _MAX_LOOKUPS
        if is_affordable and chunk.text not in self._matches:
            self._matches[chunk.text] = self._finder.find_ends(chunk.text)
        return self._matches.get(chunk.text, _NOTHING)
