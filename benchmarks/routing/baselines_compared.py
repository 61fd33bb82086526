"""The paper's claims under real demand: query time as the Htable fills, and what routes cost."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from statistics import mean
from time import process_time

import matplotlib.pyplot as plt
import numpy as np

from benchmarks.options import SHANGHAI_2015, options
from benchmarks.queries import TUESDAY, demand
from benchmarks.routing.baselines import FullGraph, algorithm_b, algorithm_c, least_worst_segment
from core import PRESETS, load_recommender
from core.routing.key_graph.htable import Htable, pair_of
from core.routing.recommender import Router

_CHART = Path("docs", "images", "routing-htable-fills.png")


def running_mean_ms(answer, queries):
    spent_s = []
    for query in queries:
        before = process_time()
        answer(query)
        spent_s.append(process_time() - before)
    return 1000 * np.cumsum(spent_s) / np.arange(1, len(queries) + 1)


def plot(curves, path):
    figure, axes = plt.subplots(figsize=(8, 4.5), layout="constrained")
    longest = max(map(len, curves.values()))
    for name, means_ms in curves.items():
        counts = np.arange(1, len(means_ms) + 1)
        (line,) = axes.loglog(counts[9:], means_ms[9:], label=f"{name}: {means_ms[-1]:.2g} ms")
        # A baseline keeps nothing between queries, so its mean stays where it has settled.
        axes.hlines(means_ms[-1], len(means_ms), longest, line.get_color(), "dotted")
    axes.set_xlabel("Queries so far, drawn from the 2015 OD matrix")
    axes.set_ylabel("Mean CPU time per query (ms)")
    axes.set_title("Time per query as the Htable fills, from empty")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")
    figure.savefig(path, dpi=110)


def print_costs(rules, queries):
    print("| Rule | Minutes | Minutes in red | Load-minutes | Transfers |\n" + "|---" * 5 + "|")
    for name, choose in rules.items():
        journeys = [choose(query) for query in queries]
        print(
            f"| {name} | {mean(journey.duration_s for journey in journeys) / 60:.1f} "
            f"| {mean(journey.red_s for journey in journeys) / 60:.1f} "
            f"| {mean(journey.terms.load_minutes for journey in journeys):.1f} "
            f"| {mean(journey.transfers for journey in journeys):.2f} |"
        )


def main():
    given = options(__doc__, needs=SHANGHAI_2015, queries=30_000, sample=500, chart=_CHART)
    recommender, random = load_recommender(), Random(1)
    network, day = recommender.network, recommender.days.on(TUESDAY)
    recommender.prepare(day.moment(12 * 3600))
    # Large enough to stand in for the database, whose reads the speed benchmark times.
    own_htable, paper_htable = (Htable(recommender.days, given.queries) for _ in range(2))
    router = Router(own_htable, recommender.router().snapshot)
    full_graph = FullGraph(own_htable.shortest_routes.graph, day)
    paper_comfort = replace(PRESETS["comfort"], gamma=0)

    def paper(query):
        return router.replay(paper_htable.routes(pair_of(query)), query)

    def as_in_the_paper(query):
        journeys = paper(query)  # none, where the stored routes' lines have closed for the night
        return min(journeys, key=lambda one: paper_comfort.impedance(one.terms), default=None)

    def exact(preset, query):
        return router.recommend(replace(query, weights=PRESETS[preset])).journeys[0]

    b, c = partial(algorithm_b, router), partial(algorithm_c, full_graph, router)
    queries = demand(network, given.data, random, given.queries, (7, 21))
    b(queries[0]), paper(queries[0])  # what they make on first use
    plot(
        {
            "Algorithm C": running_mean_ms(c, queries[: given.sample]),
            "Algorithm B": running_mean_ms(b, queries[: given.sample]),
            "Htable and the exact search": running_mean_ms(router.recommend, queries),
            "Htable alone, as in the paper": running_mean_ms(as_in_the_paper, queries),
        },
        given.chart,
    )
    rules = {
        "Algorithm C, the fastest of its 3": lambda query: c(query)[0],
        "Algorithm B, by worst segment": lambda query: least_worst_segment(b(query)),
        "K = 3, by worst segment": lambda query: least_worst_segment(paper(query)),
        "K = 3, the paper's weights": as_in_the_paper,
    } | {f"Exact, `{preset}`": partial(exact, preset) for preset in PRESETS}
    peak = demand(network, given.data, random, given.sample, (7.5, 9))
    print_costs(rules, [query for query in peak if router.recommend(query).journeys and b(query)])


if __name__ == "__main__":
    main()
