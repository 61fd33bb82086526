"""English, as riders type it."""

from bot.parsing.words.english.commands import COMMANDS
from bot.parsing.words.english.phrases import CUES
from bot.parsing.words.english.times import TIMES
from bot.parsing.words.vocabulary import Vocabulary

ENGLISH = Vocabulary(
    letters="[a-z]",
    cues=CUES,
    line_forms="(metro |subway |)(line|lines|ln|l|line no|line number) {}, {} line, the {} train",
    lettered_line=r"\b(?:[Ll]ine (?:[A-HJ-Z]|[b-hj-tv-z])|[B-HJ-Z] [Ll]ine"
    r"|(?i:(?:red|blue|green|yellow|orange|pink|purple|silver|gr[ae]y|brown|gold) line))\b(?!')",
    name_prefixes="the, shanghai",
    airport="{} airport",
    railway="{} railway station",
    own_journey=r"\b(?:(?:my|our) (?:[\d:.apm]+ )?(?:flight|plane|train)|catch|we(?:'re| are)? fly"
    r"|(?:i|we|just|^) ?land|(?:flight|plane|train) (?:leaves|departs|takes off))",
    times=TIMES,
    commands=COMMANDS,
)
