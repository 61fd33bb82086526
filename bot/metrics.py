"""What the bot counts, for Prometheus. docs/operations.md lists the metrics."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from core.city_in_use import CityInUse

_LATENCY_BUCKETS_S = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Metrics:
    """One process's figures."""

    def __init__(self, cities: CityInUse) -> None:
        self._cities = cities
        self.registry = registry = CollectorRegistry()
        self.latency = Histogram(
            "metrobot_update_seconds",
            "Time to answer an update.",
            buckets=_LATENCY_BUCKETS_S,
            registry=registry,
        )
        self.outbox_depth = Gauge(
            "metrobot_outbox_depth", "Messages waiting to be sent.", registry=registry
        )
        self.failed_calls = Counter(
            "metrobot_failed_calls",
            "Calls to Telegram that failed.",
            ["method", "cause"],
            registry=registry,
        )
        self.dropped_updates = Counter(
            "metrobot_dropped_updates", "Updates left unanswered.", ["cause"], registry=registry
        )
        self.dropped_messages = Counter(
            "metrobot_dropped_messages",
            "Alerts, digests and commutes that were never sent.",
            ["kind", "cause"],
            registry=registry,
        )
        self.paused_chats = Counter(
            "metrobot_paused_chats", "Pauses of a chat or topic.", ["reason"], registry=registry
        )
        self.source_failures = Counter(
            "metrobot_source_failures",
            "Fetches of a live source that failed.",
            ["source", "cause"],
            registry=registry,
        )
        self.error_counter = _ErrorCounter(
            Counter("metrobot_errors", "Errors logged.", registry=registry)
        )
        ProcessCollector(registry=registry)
        registry.register(_PlannerFigures(cities))

    def watch_sources(self, ages_s: Callable[[], Mapping[str, float | None]]) -> None:
        """Adds the live sources' figures. `ages_s` gives each one's age, by its name."""
        self.registry.register(_SourceFigures(self._cities, ages_s))


class _ErrorCounter(logging.Handler):
    def __init__(self, errors: Counter) -> None:
        super().__init__(logging.ERROR)
        self._errors = errors

    def emit(self, record: logging.LogRecord) -> None:
        self._errors.inc()


class _PlannerFigures(Collector):
    def __init__(self, cities: CityInUse) -> None:
        self._cities = cities

    def collect(self) -> Iterator[CounterMetricFamily]:
        planner = self._cities.current.planner
        lookups = CounterMetricFamily(
            "metrobot_htable_lookups", "Htable look-ups.", labels=["outcome"]
        )
        for outcome in ("memory", "database", "miss"):
            lookups.add_metric([outcome], planner.htable_lookups[outcome])
        yield lookups
        yield CounterMetricFamily(
            "metrobot_searches_cut_short",
            "Route searches that reached their limit of steps.",
            planner.searches_cut_short,
        )


class _SourceFigures(Collector):
    def __init__(self, cities: CityInUse, ages_s: Callable[[], Mapping[str, float | None]]) -> None:
        self._cities, self._ages_s = cities, ages_s

    def collect(self) -> Iterator[GaugeMetricFamily]:
        ages = GaugeMetricFamily(
            "metrobot_source_age_seconds", "Age of a source's latest message.", labels=["source"]
        )
        for name, age_s in self._ages_s().items():
            ages.add_metric([name], math.inf if age_s is None else age_s)
        yield ages
        matched = GaugeMetricFamily(
            "metrobot_source_matched_ratio",
            "Share of a source's trips that are in the timetable.",
            labels=["source"],
        )
        for name, state in self._cities.current.planner.realtime.sources.items():
            if (share := state.share_matched) is not None:
                matched.add_metric([name], share)
        yield matched
