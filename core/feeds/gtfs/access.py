"""What a feed tells of step-free access, from wheelchair_boarding and pathways together.

A "no" from either holds. Pathways say "no" only where they show a way, and every way has steps.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import ceil

from core.feeds.findings import Findings, some
from core.feeds.gtfs.pathways import Pathways, Walks
from core.feeds.gtfs.stops import FeedStop, LocationType
from core.network.geography import distance_m, walk_s
from core.network.infrastructure import DEFAULT_TRANSFER_S, StopIndex
from core.network.model import Network
from core.network.step_free import StepFree


class Access:
    """Answers for one feed's platforms and entrances. None stands for "not known"."""

    def __init__(self, stops: Mapping[str, FeedStop], pathways: Pathways) -> None:
        self._stops, self._pathways = stops, pathways
        self._entrances: dict[str, list[FeedStop]] = defaultdict(list)  # by parent station
        for stop in stops.values():
            if stop.type == LocationType.ENTRANCE:
                self._entrances[stop.parent_id].append(stop)

    def step_free(self, network: Network, findings: Findings) -> StepFree:
        """For a network whose transfers already have the pathways' times."""
        platforms = [self._stops[stop.id] for stop in network.stops]
        entering, leaving = (
            {
                index: answer
                for index, platform in enumerate(platforms)
                if (answer := self._to_street(platform, walks.get(platform.id, Walks())))
                is not None
            }
            for walks in (self._pathways.inwards, self._pathways.outwards)
        )
        disputed = {
            network.stops[index].station.name
            for index, platform in enumerate(platforms)
            if self._stated(platform) and not (entering.get(index) and leaving.get(index))
        }
        if disputed:
            findings.warnings.append(
                "pathways.txt: no step-free way joins the street to a platform whose "
                f"wheelchair_boarding is 1, at {some(sorted(disputed))}. Add the lift or ramp, or "
                "correct stops.txt."
            )
        walks_s = dict(self._changes(network, platforms))
        # Such a platform's fault may lie between it and the train, which pathways do not show.
        unsure = frozenset(
            pair for pair in walks_s if any(self._stated(platforms[at]) is False for at in pair)
        )
        return StepFree(entering, leaving, walks_s, unsure_walks=unsure)

    def is_step_free(self, entrance: FeedStop) -> bool | None:
        """Whether an entrance has a step-free way to some platform, and back."""
        stated = self._stated(entrance)
        ways = [
            bool(self._among(walks.step_free_s, LocationType.PLATFORM))
            for by_stop in (self._pathways.outwards, self._pathways.inwards)
            if self._among(
                (walks := by_stop.get(entrance.id, Walks())).any_s, LocationType.PLATFORM
            )
        ]
        if stated is False or not ways:
            return stated
        return all(ways) or (None if entrance.top_id in self._pathways.damaged else False)

    def is_exit_only(self, entrance: FeedStop) -> bool:
        """Whether pathways lead out to it from a platform, and none leads in."""
        way_in, way_out = (
            self._among(by_stop.get(entrance.id, Walks()).any_s, LocationType.PLATFORM)
            for by_stop in (self._pathways.outwards, self._pathways.inwards)
        )
        return bool(way_out and not way_in)

    def _stated(self, stop: FeedStop) -> bool | None:
        """Its wheelchair_boarding, or else its parent station's."""
        if stop.wheelchair_boarding is None and stop.parent_id in self._stops:
            return self._stops[stop.parent_id].wheelchair_boarding
        return stop.wheelchair_boarding

    def _among(self, reached: Mapping[str, float], kind: LocationType) -> list[FeedStop]:
        return [stop for stop_id in reached if (stop := self._stops[stop_id]).type == kind]

    def _ways_out(self, walks: Walks) -> list[FeedStop]:
        """The entrances that these walks reach without steps, less those stated to have some."""
        reached = self._among(walks.step_free_s, LocationType.ENTRANCE)
        return [entrance for entrance in reached if self._stated(entrance) is not False]

    def _to_street(self, platform: FeedStop, walks: Walks) -> bool | None:
        """Whether a platform is step-free from the street, or to it: whichever `walks` are."""
        stated = self._stated(platform)
        if stated is False:
            return False
        if self._ways_out(walks):
            return True
        entrances = self._entrances.get(platform.top_id, [])
        hopeful = [entrance for entrance in entrances if self._stated(entrance) is not False]
        if not self._among(walks.any_s, LocationType.ENTRANCE):
            return False if entrances and not hopeful and not stated else stated
        if platform.top_id in self._pathways.damaged or any(
            entrance.id not in self._pathways.outwards for entrance in hopeful
        ):
            return stated  # the step-free way may be the one that is missing
        # The platform and the pathways say yes, and only the entrance says no.
        if stated and self._among(walks.step_free_s, LocationType.ENTRANCE):
            return None
        return False

    def _changes(
        self, network: Network, platforms: list[FeedStop]
    ) -> Iterator[tuple[tuple[StopIndex, StopIndex], int | None]]:
        """The transfers that pathways tell of, each with its step-free time if it has one."""
        for start, transfers in enumerate(network.transfers):
            for end, transfer in transfers.items():
                one, other = platforms[start], platforms[end]
                walks = self._pathways.outwards.get(one.id, Walks())
                time_s = walks.step_free_s.get(other.id)
                if time_s is None:
                    time_s = self._by_street_s(one, other)
                if time_s is None:
                    is_whole = self._pathways.damaged.isdisjoint((one.top_id, other.top_id))
                    if other.id in walks.any_s and is_whole:
                        yield (start, end), None
                elif self._bars_boarding(one) or self._bars_boarding(other):
                    yield (start, end), None
                elif time_s == walks.any_s.get(other.id):
                    yield (start, end), transfer.walk_s  # everyone's way, so transfers.txt holds
                else:
                    yield (start, end), max(transfer.walk_s, ceil(time_s))

    def _bars_boarding(self, platform: FeedStop) -> bool:
        """Whether its stated "no" is about the train, since it cannot be about the way in."""
        walks = self._pathways.inwards.get(platform.id, Walks())
        is_reached = bool(self._among(walks.step_free_s, LocationType.ENTRANCE))
        return self._stated(platform) is False and (is_reached or not platform.parent_id)

    def _by_street_s(self, start: FeedStop, end: FeedStop) -> float | None:
        """Out by one step-free entrance and in by another, as between some side platforms."""
        out = self._pathways.outwards.get(start.id, Walks())
        back = self._pathways.inwards.get(end.id, Walks())
        return min(
            (
                out.step_free_s[one.id] + _street_s(one, other) + back.step_free_s[other.id]
                for one in self._ways_out(out)
                for other in self._ways_out(back)
            ),
            default=None,
        )


def _street_s(one: FeedStop, other: FeedStop) -> int:
    if one.position and other.position:
        return walk_s(distance_m(one.position, other.position))
    return DEFAULT_TRANSFER_S
