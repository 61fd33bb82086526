"""The words of /alerts: what to do, and what an alert is to take."""

import re

from bot.parsing.keywords import any_of
from bot.parsing.words.vocabulary import Keyword

_VERBS = {
    "add": Keyword.ADD,
    "remove": Keyword.REMOVE,
    "pause": Keyword.PAUSE,
    "resume": Keyword.RESUME,
    "every": Keyword.EVERY_TIME,
    "unusual": Keyword.UNUSUAL,
    "digest": Keyword.DIGEST,
    "list": Keyword.LIST,
}
_VERB = re.compile(
    "|".join(f"(?P<{verb}>{any_of(word)})" for verb, word in _VERBS.items()), re.IGNORECASE
)
_TOPIC = any_of(Keyword.CROWDING, Keyword.DISRUPTIONS)
_TOPICS = re.compile(
    rf"{_TOPIC}(?:\s*(?:{any_of(Keyword.AND)}|[,+&/])?\s*{_TOPIC})*", re.IGNORECASE
)


def take_verb(text: str) -> tuple[str, str]:
    """The verb's English name, and the rest. No text lists, and text with no verb adds."""
    if match := _VERB.match(text):
        return str(match.lastgroup), text[match.end() :].strip()
    return "add" if text else "list", text


def take_topics(text: str) -> tuple[str, set[Keyword]]:
    """The text without its words for crowding and disruptions, and which of the two it named."""
    said = " ".join(_TOPICS.findall(text))
    topics = Keyword.CROWDING, Keyword.DISRUPTIONS
    named = {topic for topic in topics if re.search(any_of(topic), said, re.IGNORECASE)}
    return _TOPICS.sub(" ", text), named
