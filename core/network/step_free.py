"""What is known of travelling without steps. Only a known "no" rules anything out."""

from collections.abc import Mapping
from typing import NamedTuple


class StepFree(NamedTuple):
    """Stops go by their position in Network.stops. Whatever is not listed is not known."""

    entering: Mapping[int, bool] = {}  # from the street to a stop's trains
    leaving: Mapping[int, bool] = {}
    # From one stop to another: the seconds of the step-free walk, or None where there is none.
    walks_s: Mapping[tuple[int, int], int | None] = {}
    extra_walk_s: int = 0  # for lifts, at a change of platform that `walks_s` does not list
    lines: frozenset[str] = frozenset()  # the ids of those whose every train is step-free
    unsure_walks: frozenset[tuple[int, int]] = frozenset()  # in `walks_s`, but not vouched for

    def walk_s(self, start: int, end: int, usual_s: int) -> int | None:
        """The step-free walk of a transfer that takes others `usual_s`. None if there is none."""
        if (start, end) in self.walks_s:
            return self.walks_s[start, end]
        if not (self.leaving.get(start, True) and self.entering.get(end, True)):
            return None
        return usual_s + self.extra_walk_s * (usual_s > 0)

    def is_sure_of(self, start: int, end: int) -> bool:
        """Whether a transfer is known to be step-free, if only by way of the street."""
        if (start, end) in self.walks_s:
            return self.walks_s[start, end] is not None and (start, end) not in self.unsure_walks
        return self.leaving.get(start, False) and self.entering.get(end, False)
