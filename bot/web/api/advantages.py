"""Which routes are worth a card, and what sets each apart. The judgement is the bot's."""

from dataclasses import replace

from bot.queries.answer_json import Json
from core.advice.alternatives import alternatives, walk_saved_s
from core.network.calendar import MINUTE_S
from core.routing.journey import Journey
from core.routing.preference import Preference
from core.routing.recommender import Recommendation

LESS_WALKING = "less_walking"
_COMPARED = [preference for preference in Preference if preference != Preference.BALANCED]
ADVANTAGES = [*_COMPARED, LESS_WALKING]


def advantages_json(found: Recommendation, journey: Journey) -> Json:
    """An alternative is compared with the best route, and the best with those offered beside it."""
    if journey not in found.journeys:  # the one with a long wait stands alone
        return {"is_offered": True, "advantages": []}
    best, *others = found.journeys
    offered = others if found.query.k else list(alternatives(found, best).values())
    rivals = offered if journey is best else [best]
    advantages: list[str] = [
        preference
        for preference in _COMPARED
        if found.winners.get(preference) is journey
        and any(_is_noticeable(found, preference, rival) for rival in rivals)
    ]
    if any(walk_saved_s(journey, rival) for rival in rivals):
        advantages.append(LESS_WALKING)
    return {"is_offered": journey is best or journey in offered, "advantages": advantages}


def _is_noticeable(found: Recommendation, preference: Preference, rival: Journey) -> bool:
    """Whether that preference's winner would be offered, for it alone, to a rider shown `rival`."""
    winner = found.winners[preference]
    if preference == Preference.FASTEST and rival.allowed_s - winner.allowed_s < MINUTE_S:
        return False  # it may still be offered, for its shorter walk
    return bool(alternatives(replace(found, winners={preference: winner}), rival))
