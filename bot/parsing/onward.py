"""The flight or the long-distance train at one end of a trip, and its airport or station."""

import re

from bot.parsing.finder import Finder
from bot.parsing.lexicon import lexicon_of
from bot.parsing.request import Onward
from bot.parsing.roles import Mention, Role, implied
from bot.parsing.senses import is_to_fetch_someone
from bot.parsing.text import folded, units_of
from bot.parsing.tokens import SMALL_WORDS, TOWARDS, VEHICLES, Name, Sentence
from bot.parsing.words import VOCABULARIES
from bot.parsing.words.cues import Cue
from core.places.names import without_suffix

_HUBS = {Onward.FLIGHT: Cue.AIRPORT, Onward.TRAIN: Cue.RAILWAY}
_SERVICE_NUMBERS = {
    Onward.FLIGHT: (re.compile(r"[A-Z]{2}\d{2,4}"), Cue.FLIGHT),
    Onward.TRAIN: (re.compile(r"[CDGKTZ]\d{2,4}", re.IGNORECASE), Cue.LONG_DISTANCE),
}


def onward_in(sentence: Sentence, mentions: list[Mention], finder: Finder) -> Onward | None:
    """What the rider has to catch. One who has just come in has nothing, nor one who meets it."""
    if sentence.has(Cue.LAND) or is_to_fetch_someone(sentence):
        return None
    _read_service_numbers(sentence, mentions, finder)
    if sentence.has(Cue.FLIGHT):
        return Onward.FLIGHT
    leaves_town = any(is_beyond_the_network(sentence, mention) for mention in mentions)
    if sentence.has(Cue.LONG_DISTANCE) or (leaves_town and names_a_departure(sentence)):
        return Onward.TRAIN
    return Onward.TRAIN if _names_a_train_by_its_town(sentence) else None


def came_by(sentence: Sentence, finder: Finder) -> Onward:
    """For a rider who has come in. The word for the train may be inside a phrase: 下高铁."""
    cues = _all_cues(sentence.text, finder)
    is_by_rail = Cue.FLIGHT not in cues and not VEHICLES.isdisjoint(cues)
    return Onward.TRAIN if is_by_rail else Onward.FLIGHT


def is_beyond_the_network(sentence: Sentence, mention: Mention) -> bool:
    """Where the onward trip goes: "a train to Hangzhou", 去南京的高铁."""
    beside = sentence.cue_before(mention.at - 1), sentence.cue_after(mention.at)
    is_its_goal = mention.lead in TOWARDS and not VEHICLES.isdisjoint(beside)
    return is_its_goal and len(mention.name.found) != 1


def names_a_departure(sentence: Sentence) -> bool:
    """As in "the 9:15 train", 九点虹桥发车 or "train leaves at 9"."""
    return any(
        sentence.cue_before(at, SMALL_WORDS | {Cue.NAME}) == Cue.CLOCK
        or sentence.cue_after(at, SMALL_WORDS | {Cue.AT}) in (Cue.LEAVE, Cue.CLOCK)
        for at in sentence.places_of(Cue.TRAIN)
    )


def complete_the_name(sentence: Sentence, mention: Mention, kind: Onward, finder: Finder) -> None:
    """In "a flight from Pudong", the district stands for its airport."""
    for form in _hub_forms(sentence, kind):
        text = form.format(without_suffix(mention.name.text))
        if len(mention.name.found) != 1 and (found := finder.named_ends(text)):
            mention.name = Name(text, tuple(found))


def hub_among(
    sentence: Sentence, mentions: list[Mention], onward: Onward, finder: Finder
) -> Mention | None:
    """The airport or railway station, which is the destination even in "a flight from X"."""
    hubs = [mention for mention in mentions if is_a_hub(mention, onward, finder)]
    if goals := [one for one in mentions if one.role == Role.DESTINATION and one.name.found]:
        return next((goal for goal in goals if goal in hubs), None)
    if hubs:
        has_a_home = any(one.role == Role.HOME and one not in hubs for one in mentions)
        return hubs[-1] if has_a_home or hubs[-1].lead != Cue.HERE else None
    has_both_ends = sum(bool(mention.name.found) for mention in mentions) > 1
    forms = _hub_forms(sentence, onward)
    return implied(forms[-1].format("").strip(), finder) if forms and not has_both_ends else None


def is_a_hub(mention: Mention, kind: Onward, finder: Finder) -> bool:
    """Whether all that it may mean are called an airport, say, in some language."""
    return bool(mention.name.found) and all(
        any(
            _HUBS[kind] in _all_cues(name, finder)
            for name in (end.name, *getattr(end, "translations", {}).values())
        )
        for end in mention.name.found
    )


def _read_service_numbers(sentence: Sentence, mentions: list[Mention], finder: Finder) -> None:
    """On a trip to an airport or a railway station, MU5101 is a flight and G7012 a train."""
    for at in filter(sentence.is_joined, sentence.places_of(Cue.NUMBER)):
        for kind, (pattern, vehicle) in _SERVICE_NUMBERS.items():
            is_like_one = pattern.fullmatch(sentence.typed(at - 1, at))
            if is_like_one and any(is_a_hub(mention, kind, finder) for mention in mentions):
                sentence.relabel(at - 1, vehicle)
                sentence.relabel(at, Cue.FILLER)


def _all_cues(text: str, finder: Finder) -> set[Cue]:
    """Also those that a longer phrase or a name hides."""
    text = folded(text)
    return {token.cue for token in lexicon_of(finder.ends).scan(text, units_of(text))}


def _names_a_train_by_its_town(sentence: Sentence) -> bool:
    """As in "our Suzhou train is at ten"."""
    return any(
        sentence.cue(at - 2) == Cue.ARTICLE
        and sentence.cue(at - 1) in (Cue.WORD, Cue.NAME)
        and sentence.cue_after(at, SMALL_WORDS | {Cue.AT, Cue.DAY, Cue.LEAVE}) == Cue.CLOCK
        for at in sentence.places_of(Cue.TRAIN)
    )


def _hub_forms(sentence: Sentence, kind: Onward) -> list[str]:
    return [
        language.airport if kind == Onward.FLIGHT else language.railway
        for language in VOCABULARIES
        if re.search(language.letters, sentence.text.lower())
    ]
