"""The words that riders type. A new language needs a folder here, and a place in VOCABULARIES."""

from bot.parsing.words.chinese import CHINESE
from bot.parsing.words.english import ENGLISH

VOCABULARIES = (ENGLISH, CHINESE)
