import pytest

from bot.locales import Translator
from bot.views.words import short_line_name


@pytest.mark.parametrize(
    ("line_id", "english", "chinese"),
    [
        ("2", "2", "2"),
        ("Airport", "Airport Link", "机场线"),
        ("Pujiang", "Pujiang", "浦江线"),
        ("maglev", "Maglev", "磁浮线"),
    ],
)
def test_a_lines_short_name_is_in_the_readers_language(shanghai, line_id, english, chinese):
    line = shanghai.network.lines[line_id]
    assert short_line_name(Translator("en"), line) == english
    assert short_line_name(Translator("zh"), line) == chinese
