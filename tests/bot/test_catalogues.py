import ast
import re
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.pofile import read_po

import bot
from bot.locales import CATALOGUES, Html, Translator, translator


def texts_in_source():
    """The arguments of t(), t.plural() and translatable(). Babel's extractor skips some."""
    found = set()
    for path in Path(bot.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and call.args and isinstance(call.args[0], ast.Constant):
                name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
                if name in ("t", "translatable"):
                    found.add(call.args[0].value)
                elif name == "plural":
                    found.add((call.args[0].value, call.args[1].value))
    return found


def catalogue(language):
    with CATALOGUES[language].open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def first(forms):
    return forms if isinstance(forms, str) else forms[0]


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("language", CATALOGUES)
def test_every_text_is_translated_and_no_translation_is_left_over(language):
    translated = {text for text, translation in catalogue(language).items() if first(translation)}
    assert texts_in_source() - translated == set()
    assert translated - texts_in_source() == set()


@pytest.mark.parametrize("language", CATALOGUES)
def test_a_translation_keeps_its_placeholders_and_commands_and_has_no_markup(language):
    for text, translation in catalogue(language).items():
        text, translation = first(text), first(translation)
        assert placeholders(translation) == placeholders(text)
        assert set(re.findall(r"/[a-z]+", translation)) == set(re.findall(r"/[a-z]+", text))
        assert not set("<>&") & set(text + translation)


def test_inserted_text_is_escaped_and_inserted_html_is_not():
    t = Translator("en")
    assert t("Avoiding {places}", places="<b>&") == "Avoiding &lt;b&gt;&amp;"
    assert t("Avoiding {places}", places=Html("<b>x</b>")) == "Avoiding <b>x</b>"


@pytest.mark.parametrize(
    ("code", "language"), [("zh-hans", "zh"), ("zh_TW", "zh"), ("fr", "en"), (None, "en")]
)
def test_a_language_code_picks_a_catalogue(code, language):
    assert translator(code).language == language
