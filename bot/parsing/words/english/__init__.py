"""English, as riders type it."""

from bot.parsing.words.english.commands import COMMANDS
from bot.parsing.words.english.phrases import CUES
from bot.parsing.words.english.times import TIMES
from bot.parsing.words.vocabulary import Vocabulary

ENGLISH = Vocabulary(
    letters="[a-z]",
    cues=CUES,
    line_forms="(metro |subway |)(line|lines|ln|l|line no|line number) {}, {} line, the {} train",
    name_prefixes="the, shanghai",
    airport="{} airport",
    railway="{} railway station",
    times=TIMES,
    commands=COMMANDS,
)
