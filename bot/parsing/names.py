"""Gives each name in a sentence its meanings, and finds the names that are misspelt or partial.

Looking for an inexact name is slow, and any word is a little like some name. So it is done where
a name belongs, such as after "to", and elsewhere only if the sentence is short of names.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from bot.parsing.finder import EndMatch, Finder
from bot.parsing.tokens import SMALL_WORDS, TIME_CUES, Name, Sentence, Token
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from core.network.model import Station
from core.places.names import has_han
from core.places.station_search import Fit

_MAX_LOOKUPS = 14  # in one message
_MAX_TOKENS = 12  # in one name; each Chinese character is one
_FEW_TOKENS = 4
_KINDS = {Cue.STREET, Cue.BUILDING, Cue.AIRPORT, Cue.RAILWAY, Cue.TERMINAL}
_UNKNOWN = {Cue.WORD, Cue.NUMBER}
_PARTS = _KINDS | _UNKNOWN | {Cue.NAME, Cue.STATION}
_INSIDE = SMALL_WORDS | {Cue.AND}  # as in "Museum of Art"
_LEADS_A_NAME = {Cue.FROM, Cue.HERE, Cue.TO, Cue.REACH, Cue.ARRIVE, Cue.VIA, Cue.GET_OFF}
_MAY_LEAD_A_NAME = {Cue.AT, Cue.LIVES_AT, Cue.WORKS_AT, Cue.AVOID, Cue.NOT, Cue.LAND, Cue.ALSO}
_TO = (Cue.TO, Cue.REACH)
_NOTHING = EndMatch((), Fit.NONE)


def with_names(sentence: Sentence, finder: Finder) -> tuple[Sentence, list[str]]:
    """Also gives the text that looks like a place and was read as only a part of itself."""
    reader = _NameReader(_with_whole_words(sentence), finder)
    return reader.read(), reader.shortened


def _with_whole_words(sentence: Sentence) -> Sentence:
    """A cue of one character among unknown ones is part of a name: 家 in 徐家会."""
    tokens = list(sentence.tokens)
    for at, token in enumerate(sentence.tokens):
        if token.end - token.start > 1 or token.cue in (*_TO, *_PARTS, Cue.FROM, Cue.BREAK):
            continue
        is_after_one = (
            sentence.cue(at - 1) in (Cue.WORD, Cue.STREET) and tokens[at - 1].end == token.start
        )
        is_before_one = sentence.cue(at + 1) in (Cue.WORD, Cue.STREET, Cue.BUILDING)
        is_inside = (is_after_one or (token.cue == Cue.VIA and at == 0)) and is_before_one
        is_inside &= sentence.cue(at - 1) != Cue.STREET or token.cue == Cue.HOME
        if has_han(sentence.typed(at)) and (
            is_inside or (token.cue == Cue.HOME and sentence.cue(at - 1) == Cue.WORD)
        ):
            tokens[at] = token._replace(cue=Cue.WORD)
    return Sentence(sentence.text, tokens)


class _NameReader:
    """A *chunk* is a range of tokens that could all be one name."""

    def __init__(self, sentence: Sentence, finder: Finder) -> None:
        self._sentence, self._finder = sentence, finder
        self._lookups = 0
        self._names: dict[range, Name] = {}
        self._exact_count = len(sentence.places_of(Cue.NAME))
        self.shortened: list[str] = []

    def read(self) -> Sentence:
        sentence = self._sentence
        runs = [list(self._ranges(run, _PARTS)) for run in self._ranges(None, _PARTS | _INSIDE)]
        chunks = [chunk for run in runs for chunk in ([] if self._is_one_name(run) else run)]
        unknown = [chunk for chunk in chunks if self._has(chunk, _UNKNOWN)]
        for chunk in sorted(chunks, key=lambda chunk: not self._is_in_place(chunk)):
            if self._has(chunk, {Cue.NAME}):
                self._read_around_names(chunk)
            else:
                self._read_unknown(chunk, is_alone=unknown == [chunk])
        tokens = dict(enumerate(sentence.tokens))
        for chunk, name in self._names.items():
            taken = [tokens.pop(at) for at in chunk]
            tokens[chunk.start] = Token(Cue.NAME, taken[0].start, taken[-1].end, name)
        return Sentence(sentence.text, [token for _, token in sorted(tokens.items())])

    def _is_one_name(self, run: list[range]) -> bool:
        """Whether chunks with small words between them are a name together."""
        if len(run) < 2:
            return False
        whole = range(run[0].start, run[-1].stop)
        is_possible = self._has(whole, _UNKNOWN) and self._count(whole, Cue.NAME) < 2
        return is_possible and len(whole) <= _MAX_TOKENS // 2 and self._take(whole, Fit.SLIP)

    def _read_around_names(self, chunk: range) -> None:
        sentence = self._sentence
        names = [at for at in chunk if sentence.cue(at) == Cue.NAME]
        is_longer = len(names) == 1 and self._has(chunk, _UNKNOWN | _KINDS)
        if is_longer and (self._take(chunk, Fit.SLIP, one=True) or self._take_terminal(chunk)):
            return
        tail = range(names[-1] + 1, chunk.stop)
        if building := [at for at in tail if sentence.cue(at) == Cue.BUILDING]:
            # 七宝某某医院 may be far from 七宝. A number after it is its own: "Sector 25".
            last = building[-1] + (sentence.cue(building[-1] + 1) == Cue.NUMBER)
            whole = range(names.pop(), last + 1)
            if not self._take(whole, Fit.SLIP):
                self._names[whole] = Name(self._text(whole), ())
        elif street := [at for at in tail if sentence.cue(at) == Cue.STREET]:
            self.shortened.append(sentence.typed(names[-1], street[-1]))
        for at in names:
            self._read_exact(at)
        if self._exact_count < 2 and names:
            for piece in self._ranges(chunk, _UNKNOWN):
                if len(self._text(piece)) > 1:
                    self._take(piece, Fit.SOUND)

    def _read_exact(self, at: int) -> None:
        """A line before a name may say which station is meant: 4号线浦电路."""
        sentence, finder = self._sentence, self._finder
        text = sentence.typed(at)
        found = finder.find_ends(text).found
        for beside in (at - 1, at + 1):
            if sentence.cue(beside) == Cue.LINE and (lines := sentence.tokens[beside].value):
                on_line = tuple(finder.search.named(text, lines[0]))
                if on_line and all(isinstance(end, Station) for end in found):
                    found = on_line
        self._names[range(at, at + 1)] = Name(text, found)

    def _read_unknown(self, chunk: range, *, is_alone: bool) -> None:
        if self._sentence.cue(chunk.start - 1) == Cue.FLIGHT and not self._has(chunk, _KINDS):
            return  # 飞东京 is not to the station that sounds like it
        is_in_place, could_be = self._is_in_place(chunk), self._could_be_in_place(chunk)
        is_short_of_names = self._exact_count + len(self._names) < 2 + self._exact_in_names
        if self._has(chunk, _UNKNOWN | {Cue.AIRPORT, Cue.RAILWAY, Cue.TERMINAL}) or self._count(
            chunk, Cue.STREET
        ) == len(chunk):
            if not (is_in_place or could_be or is_short_of_names):
                return
            least = (
                Fit.SLIP
                if is_in_place
                or could_be
                or is_alone
                or len(chunk) > 1 + 2 * has_han(self._text(chunk))
                else Fit.SOUND
            )
            if any(self._take(wider, Fit.SLIP, one=True) for wider in self._widened(chunk)):
                return
            if (
                self._take(chunk, least)
                or self._take_terminal(chunk)
                or self._take_without_number(chunk)
            ):
                return
            if not self._has(chunk, {Cue.BUILDING}) and (
                (is_alone and not self._exact_count and self._take_two(chunk))
                or (is_in_place and any(self._take(part, Fit.SOUND) for part in self._parts(chunk)))
            ):
                return
        is_short = len(chunk) <= _FEW_TOKENS or self._has(chunk, _KINDS | {Cue.STATION})
        is_whole_message = len(chunk) == len(self._sentence.tokens) and is_short
        if self._has(chunk, _KINDS | {Cue.WORD}) and (
            is_in_place or is_whole_message or (could_be and self._looks_like_a_name(chunk))
        ):
            self._names[chunk] = Name(self._text(chunk), ())

    def _take(self, chunk: range, least: Fit, *, one: bool = False) -> bool:
        found, fit = self._look_up(self._text(chunk)) if len(chunk) <= _MAX_TOKENS else _NOTHING
        is_free = not any(at in taken for taken in self._names for at in (chunk[0], chunk[-1]))
        if fit < least or not found or not is_free or (one and fit == Fit.PART and len(found) > 1):
            return False
        self._names[chunk] = Name(self._text(chunk), found)
        return True

    def _take_terminal(self, chunk: range) -> bool:
        """An airport with its terminal, where the network has another name for that: 浦东T2."""
        if len(chunk) < 2 or self._sentence.cue(chunk[-1]) != Cue.TERMINAL:
            return False
        text, number = self._text(chunk[:-1]), re.sub(r"\D", "", self._text(chunk[-1:]))
        for name in (*(language.airport.format(text) for language in VOCABULARIES), text):
            if found := self._finder.named_ends(name):
                numbered = [end for end in found if number in end.name]
                self._names[chunk] = Name(name, tuple(numbered or found))
                return True
        return False

    def _take_without_number(self, chunk: range) -> bool:
        """A number before a name counts something else, or is short for "to"."""
        return (
            len(chunk) > 1
            and self._sentence.cue(chunk.start) == Cue.NUMBER
            and self._take(chunk[1:], Fit.SOUND)
        )

    def _take_two(self, chunk: range) -> bool:
        """Two inexact names with no word between: "chengshan dalian"."""
        middle = (chunk.start + chunk.stop) / 2
        for cut in sorted(chunk[1:], key=lambda cut: abs(cut - middle))[:3]:
            halves = range(chunk.start, cut), range(cut, chunk.stop)
            matches = [self._look_up(self._text(half)) for half in halves]
            if all(match.found for match in matches):
                for half, match in zip(halves, matches, strict=True):
                    self._names[half] = Name(self._text(half), match.found)
                return True
        return False

    def _look_up(self, text: str) -> EndMatch:
        self._lookups += 1
        return self._finder.find_ends(text) if self._lookups <= _MAX_LOOKUPS else _NOTHING

    def _widened(self, chunk: range) -> Iterator[range]:
        """With an ordinary word beside it, which may be the name's own: "people square"."""
        cue, tokens = self._sentence.cue, self._sentence.tokens
        for at, wider in (
            (chunk.start - 1, range(chunk.start - 1, chunk.stop)),
            (chunk.stop, range(chunk.start, chunk.stop + 1)),
        ):
            is_likely = self._has(chunk, _KINDS) or cue(at - 1) in _LEADS_A_NAME
            if cue(at) == Cue.FILLER and is_likely and len(chunk) < 4:
                text = self._sentence.typed(at)
                if not has_han(text) or tokens[at].end - tokens[at].start == 1:
                    yield wider

    def _parts(self, chunk: range) -> Iterator[range]:
        """Without the unknown words on the side away from its cue."""
        is_led = self._sentence.cue_before(chunk.start) in _LEADS_A_NAME
        least = 2 if has_han(self._text(chunk)) else 1
        for length in range(min(len(chunk) - 1, least + 2), least - 1, -1):
            yield chunk[:length] if is_led else chunk[-length:]

    def _is_in_place(self, chunk: range) -> bool:
        """Whether only a name could stand there."""
        sentence = self._sentence
        lead = sentence.before(chunk.start, {Cue.ARTICLE})
        is_changed_at = Cue.CHANGE in (sentence.cue(lead - 1), sentence.cue(chunk.stop))
        if sentence.cue(lead) in _LEADS_A_NAME or (sentence.cue(lead) == Cue.AT and is_changed_at):
            return True
        return sentence.cue(lead) == Cue.BREAK and sentence.cue(chunk.stop) in _TO

    def _could_be_in_place(self, chunk: range) -> bool:
        before = self._sentence.cue_before(chunk.start, SMALL_WORDS | TIME_CUES)
        after = self._sentence.cue_after(chunk[-1], SMALL_WORDS | TIME_CUES)
        return (
            self._has(chunk, {Cue.TERMINAL})
            or before in _LEADS_A_NAME | _MAY_LEAD_A_NAME
            or after
            in (
                Cue.CHANGE,
                *_TO,
                Cue.LEAVE,
                Cue.FROM,
                Cue.VIA,
            )
        )

    def _looks_like_a_name(self, chunk: range) -> bool:
        is_capitalised = (
            self._text(chunk)[0].isupper() and self._sentence.cue(chunk.start - 1) != Cue.BREAK
        )
        return is_capitalised or (
            self._has(chunk, _KINDS | {Cue.STATION}) and self._has(chunk, {Cue.WORD})
        )

    @property
    def _exact_in_names(self) -> int:
        return sum(self._count(chunk, Cue.NAME) for chunk in self._names)

    def _ranges(self, within: range | None, cues: set[Cue]) -> Iterator[range]:
        """The longest ranges of tokens of those kinds."""
        places = range(len(self._sentence.tokens)) if within is None else within
        for is_wanted, group in groupby(places, lambda at: self._sentence.cue(at) in cues):
            if is_wanted:
                listed = list(group)
                yield range(listed[0], listed[-1] + 1)

    def _has(self, chunk: range, cues: set[Cue]) -> bool:
        return any(self._sentence.cue(at) in cues for at in chunk)

    def _count(self, chunk: range, cue: Cue) -> int:
        return sum(self._sentence.cue(at) == cue for at in chunk)

    def _text(self, chunk: range) -> str:
        return self._sentence.typed(chunk[0], chunk[-1])
