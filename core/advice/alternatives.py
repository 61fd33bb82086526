"""Which routes, each the best under another preference, to offer beside the one shown."""

from core.network.calendar import MINUTE_S
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.recommender import Recommendation
from core.timetable.loads import Band

_WORTH_HURRYING_S = 2 * MINUTE_S  # the least time saved, plus a minute for each extra transfer
_LESS_WALKING_S = 5 * MINUTE_S
# A route is noticeably less crowded if it saves this much time in the red band, or else both
# this share and this number of load-minutes.
_LESS_RED_S = 3 * MINUTE_S
_LESS_CROWDING = 0.2
_LEAST_LOAD_MINUTES = 2
_MINUTES_FOR_A_LOAD_MINUTE = 4  # about what the `calm` preset would pay


def alternatives(recommendation: Recommendation, shown: Journey) -> dict[Preference, Journey]:
    """The journeys worth offering beside `shown`, each under the first preference that it suits."""
    offered: dict[Preference, Journey] = {}
    for preference, other in recommendation.winners.items():
        is_new = other is not shown and other not in offered.values()
        if is_new and _is_worth_offering(preference, other, shown):
            offered[preference] = other
    return offered


def walk_saved_s(other: Journey, shown: Journey) -> int:
    """How much less `other` walks at its two ends. 0 unless a rider would notice."""
    saved_s = shown.access_s + shown.egress_s - other.access_s - other.egress_s
    return saved_s if saved_s >= _LESS_WALKING_S else 0


def _is_worth_offering(preference: Preference, other: Journey, shown: Journey) -> bool:
    match preference:
        case Preference.BALANCED:
            return True
        case Preference.FASTEST:
            more_transfers = max(other.transfers - shown.transfers, 0)
            saved_s = shown.allowed_s - other.allowed_s
            is_sooner = saved_s >= _WORTH_HURRYING_S + more_transfers * MINUTE_S
            return is_sooner or bool(walk_saved_s(other, shown))
        case Preference.LEAST_CROWDED:
            return _is_calmer(other, shown)
        case Preference.FEWEST_TRANSFERS:
            return other.transfers < shown.transfers


def _is_calmer(other: Journey, shown: Journey) -> bool:
    """Whether it is noticeably less crowded, for time and fare that a crowd-averse rider pays."""
    if all(hop.band == Band.GREEN for hop in shown.hops) or other.red_s > shown.red_s:
        return False
    if any(leg.load is None for leg in other.legs):  # no data is not the same as no riders
        return False
    load_minutes = shown.terms.load_minutes
    saved = load_minutes - other.terms.load_minutes
    is_noticeable = shown.red_s - other.red_s >= _LESS_RED_S or saved >= max(
        _LESS_CROWDING * load_minutes, _LEAST_LOAD_MINUTES
    )
    extra_min = (other.allowed_s - shown.allowed_s) / MINUTE_S
    extra_min += shown.weights.delta * max(other.premium - shown.premium, 0)
    return is_noticeable and extra_min <= _MINUTES_FOR_A_LOAD_MINUTE * saved
