"""The time to read a message, once the indices exist: usual ones, and the slowest long ones."""

from contextlib import suppress
from datetime import datetime
from random import Random
from statistics import median, quantiles
from time import process_time

from benchmarks.options import options
from benchmarks.queries import TUESDAY
from bot.parsing.finder import Finder
from bot.parsing.message import build_indices, read_message
from bot.parsing.request import NotUnderstoodError, TooFarError, UnresolvedNameError
from bot.parsing.text import MAX_MESSAGE_CHARS
from core import StationSearch, load_recommender
from core.places.endpoint_search import EndpointSearch
from tests.bot.parsing.readings import table

# Each is repeated to the longest length. They load the names, the times and the cues in turn.
PIECES = (
    *("到", "to ", "a ", "1 ", "一", "十点", "8:30 ", "家", "不", "2号线", "line 2 or ", "七宝"),
    *("七宝到", "Qibao via ", "at 9 ", "no change ", "flight 虹桥 ", "经长行重乐", "明天", "->"),
)
MANY_READINGS = "长行重乐朝都曾单和着"


def long_texts(random, count):
    """Repeated pieces, mixtures of them, and many unknown names that each need a search."""
    yield from (piece * MAX_MESSAGE_CHARS for piece in PIECES)
    for _ in range(count):
        yield "".join(random.choices(PIECES, k=MAX_MESSAGE_CHARS))
        yield "".join("到" + "".join(random.choices(MANY_READINGS, k=11)) for _ in range(30))
        yield " to ".join("".join(random.choices("aeghinuxz", k=16)) + " road" for _ in range(20))


def main():
    count = options(__doc__, mixtures=20).mixtures
    network = load_recommender().network
    finder = Finder(EndpointSearch(StationSearch(network)))
    now = datetime.fromisoformat(f"{TUESDAY}T18:20").replace(tzinfo=network.timezone)

    def time_ms(text):
        start = process_time()
        with suppress(NotUnderstoodError, UnresolvedNameError, TooFarError):
            read_message(text, finder, now)
        return 1000 * (process_time() - start)

    start = process_time()
    build_indices(finder, now)
    print(f"indices: {process_time() - start:.2f} s of CPU")
    usual = [time_ms(row[0]) for name in ("messages.tsv", "phrasings.tsv") for row in table(name)]
    print(
        f"{len(usual)} messages: median {median(usual):.2f} ms, "
        f"99th percentile {quantiles(usual, n=100)[-1]:.1f} ms, slowest {max(usual):.1f} ms"
    )
    texts = [text[:MAX_MESSAGE_CHARS] for text in long_texts(Random(0), count)]
    slowest_ms, slowest = max((time_ms(text), text) for text in texts)
    print(f"{len(texts)} long texts: slowest {slowest_ms:.1f} ms, for {slowest[:24]}…")


if __name__ == "__main__":
    main()
