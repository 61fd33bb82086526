"""The words that riders type. A new language needs a file here, and its place in VOCABULARIES."""

from bot.parsing.words.chinese import CHINESE
from bot.parsing.words.english import ENGLISH

VOCABULARIES = (ENGLISH, CHINESE)
