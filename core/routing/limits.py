"""The limits within which a journey is admissible. `search/admissible.py` has the other rules."""

from typing import NamedTuple

from core.network.calendar import HOUR_S, MINUTE_S

MAX_TRANSFERS = 5
MAX_RIDES = MAX_TRANSFERS + 1
MAX_WAIT_S = 90 * MINUTE_S
MAX_JOURNEY_S = 6 * HOUR_S
LEAST_DETOUR_S = 15 * MINUTE_S  # a journey may be slower than the fastest by this, or by half
# A journey may walk this much more than the fastest, at its two ends together. It is about 600 m.
# Walking is felt about twice as long as riding, so any more outweighs the change that it saves.
MAX_EXTRA_WALK_S = 8 * MINUTE_S

# A train counts as one of the last if no other leaves more than this long after it.
LAST_TRAINS_WITHIN_S = 15 * MINUTE_S


class Leeway(NamedTuple):
    """The limits that a search may relax, where the usual ones leave no journey."""

    may_double_back: bool = False  # and so pass a station twice
    max_wait_s: int = MAX_WAIT_S
    max_journey_s: int = MAX_JOURNEY_S


NO_LEEWAY = Leeway()
