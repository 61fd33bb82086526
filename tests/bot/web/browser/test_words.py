"""Every text of the page has its Chinese. This needs no browser."""

import json
import re

from bot.web.files import PAGE

STRING = r'"(?:[^"\\\n]|\\.)*"'
PAIRS = [
    (json.loads(english), json.loads(chinese))
    for english, chinese in re.findall(
        rf"({STRING}):\s+({STRING})", (PAGE / "chinese.js").read_text(encoding="utf-8")
    )
]


def texts(paths, before):
    sources = (path.read_text(encoding="utf-8") for path in paths)
    return {json.loads(text) for one in sources for text in re.findall(f"{before}({STRING})", one)}


def test_every_text_is_translated_once_and_no_translation_is_left_over():
    called = texts(PAGE.rglob("*.js"), r"\bt\(\s*")
    used = called | texts([PAGE / "index.html"], "data-(?:text|label|placeholder)=")
    assert sorted(english for english, _ in PAIRS) == sorted(used)


def test_translations_keep_their_placeholders():
    for english, chinese in PAIRS:
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", chinese)), english
