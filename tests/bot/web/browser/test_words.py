"""Every text of the page has its Chinese. This needs no browser."""

import json
import re

from bot.web.files import PAGE

STRING = r'"(?:[^"\\\n]|\\.)*"'


def catalogue(folder):
    source = (PAGE / folder / "words.js").read_text(encoding="utf-8")
    pairs = re.findall(rf"({STRING}|\w+):\s+({STRING})", source)
    return {json.loads(key) if key[0] == '"' else key: json.loads(text) for key, text in pairs}


def texts(paths, before):
    sources = (path.read_text(encoding="utf-8") for path in paths)
    return {json.loads(text) for one in sources for text in re.findall(f"{before}({STRING})", one)}


def test_every_text_is_translated_and_no_translation_is_left_over():
    called = texts(PAGE.rglob("*.js"), r"\bt\(\s*")
    used = called | texts([PAGE / "index.html"], "data-(?:text|label|placeholder)=")
    assert used - catalogue("panel").keys() - catalogue("map").keys() == set()
    assert catalogue("panel").keys() - used == set()


def test_translations_keep_their_placeholders_and_agree():
    panel, on_map = catalogue("panel"), catalogue("map")
    for english, chinese in [*panel.items(), *on_map.items()]:
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", chinese)), english
        assert panel.get(english, chinese) == chinese
