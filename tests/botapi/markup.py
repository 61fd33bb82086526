"""Telegram's subset of HTML."""

import html
import re

from .errors import ViolationError, require

TAGS = {"b", "strong", "i", "em", "u", "ins", "s", "strike", "del", "a", "code", "pre"}
TAGS |= {"span", "blockquote", "tg-spoiler", "tg-emoji", "tg-time"}
TAG = re.compile(r"""<(/?)([\w-]+)((?:\s+[\w-]+(?:="[^"<>]*"|='[^'<>]*')?)*)\s*>""")
# Telegram forgives a stray > or &, but either shows that inserted text was not escaped.
UNESCAPED = re.compile(r"[<>]|&(?!(?:lt|gt|amp|quot|#[0-9]+|#x[0-9a-fA-F]+);)")


def utf16_length(text):
    return len(text.encode("utf-16-le")) // 2


def plain_text(source, parse_mode):
    """Return the text that a reader sees."""
    if not parse_mode:
        return source.strip()
    require(parse_mode.upper() == "HTML", "unsupported parse_mode")
    open_tags = []
    for closing, name, attributes in TAG.findall(source):
        name = name.lower()
        if name not in TAGS or (name == "span" and not closing and "tg-spoiler" not in attributes):
            raise _unparsable(f'unsupported tag "{name}"')
        if not closing:
            open_tags.append(name)
        elif not open_tags or open_tags.pop() != name:
            raise _unparsable(f'unmatched end tag "{name}"')
    if open_tags:
        raise _unparsable(f'can\'t find end tag corresponding to start tag "{open_tags[-1]}"')
    text = TAG.sub("", source)
    if stray := UNESCAPED.search(text):
        raise _unparsable(f'unescaped "{stray[0]}"')
    return html.unescape(text).strip()


def _unparsable(reason):
    return ViolationError(f"can't parse entities: {reason}")
