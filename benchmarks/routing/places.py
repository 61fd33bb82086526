"""How long a place takes to find, and a trip between two places against one between stations."""

import statistics
import time
from random import Random

from benchmarks.options import options
from benchmarks.queries import random_time
from core import Query, StationSearch, load_recommender, locate, locate_place
from core.network.caching import clear_cache
from core.places.endpoint_search import EndpointSearch
from core.places.location import nearest_station


def timed_ms(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return 1000 * (time.perf_counter() - started)


def main():
    given = options(__doc__, trips=500)
    recommender, random = load_recommender(), Random(0)
    network = recommender.network
    search = EndpointSearch(StationSearch(network))
    places = [place for place in network.places.values() if locate(network, place.position)]
    names = [name for place in places for name in (place.name, *place.translations.values())]
    for kind, texts in {"exact": names, "a character short": [name[:-1] for name in names]}.items():
        for text in texts:  # builds every index
            search.find(text)
        times_ms = [timed_ms(search.find, text) for text in texts]
        worst_ms = statistics.quantiles(times_ms, n=100)[-1]
        print(f"Finding, {kind}: median {statistics.median(times_ms):.2f} ms, 99% {worst_ms:.2f}")

    def between_places(pair, moment):
        recommender.recommend(Query(*(locate_place(network, place) for place in pair), moment))

    def between_stations(pair, moment):
        recommender.recommend(Query(*pair, moment))

    first_ms = again_ms = by_station_ms = 0
    for _ in range(given.trips):
        pair, moment = random.sample(places, 2), random_time(random, network, (7, 21))
        stations = [nearest_station(locate(network, place.position)) for place in pair]
        between_stations(stations, moment)  # so that all start from the stored routes
        clear_cache(locate_place, network)
        first_ms += timed_ms(between_places, pair, moment)
        again_ms += timed_ms(between_places, pair, moment)
        by_station_ms += timed_ms(between_stations, stations, moment)
    print(
        f"Between places, against their nearest stations: {again_ms / by_station_ms:.2f} times as "
        f"long, or {first_ms / by_station_ms:.2f} when both places are asked for the first time"
    )


if __name__ == "__main__":
    main()
