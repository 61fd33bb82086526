"""Episodes of crowding: when a chat is told of one, of a change in it, and of its end."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from bot.notifications.contents import Kind, pack_content, pack_records, unpack_records
from core.crowding.alert_record import AlertRecord
from core.crowding.alert_scope import AlertScope
from core.crowding.forecast import WORSE_THAN_USUAL, CrowdingForecast
from core.crowding.live import Shift, shifted_loads
from core.crowding.profile import step_of
from core.crowding.sections import LULL_S, CrowdedSection, merged, spells
from core.network.calendar import HOUR_S, MINUTE_S
from core.network.infrastructure import Segment
from core.storage.queues.outbox import Episode, OutboxMessage
from core.storage.riders.chats import AlertMode
from core.storage.riders.pauses import Audience
from core.storage.riders.subscriptions import ActiveSubscription

LEAD_S = 20 * MINUTE_S  # how long before typical crowding its alert is sent
_EDIT_EVERY_S = 15 * MINUTE_S  # unless something new has come up
_REPORTED_MARGIN = 60  # thousandths: reported crowding ends this far below where it began
_ALL_CLEAR_LATE_S = 6 * HOUR_S  # an edit makes no sound, so a late one does no harm

News: TypeAlias = tuple[Episode, OutboxMessage | None]  # with what its message should now say


class EpisodeReview:
    """Compares subscriptions with the loads at one moment, `now`, in Unix seconds."""

    def __init__(self, forecast: CrowdingForecast, live: Mapping[Segment, Shift], now: int) -> None:
        self._forecast, self._day, self._now = forecast, forecast.day, now
        self._now_s, self._live = now - self._day.start, live
        self._typical_loads = forecast.profile.loads
        self._loads = shifted_loads(forecast.profile, live)
        is_worse = self._loads - self._typical_loads >= WORSE_THAN_USUAL
        self._unusual_loads = np.where(is_worse, self._loads, 0)
        self._is_today = cache(self._day.is_among)
        self._sections = cache(self._find_sections)  # many chats have the same subscription

    def news(
        self, active: Iterable[ActiveSubscription], episodes: Mapping[Audience, Episode]
    ) -> list[News]:
        """Each episode that begins, changes or ends.

        Outside its hours, paused or removed, a chat hears nothing, not even the all-clear.
        """
        listening: dict[Audience, list[ActiveSubscription]] = defaultdict(list)
        for listener in active:
            subscription = listener.subscription
            if (
                listener.mode != AlertMode.DIGEST
                and subscription.start_s <= self._now_s < subscription.end_s
                and self._is_today(subscription.days)
            ):
                listening[subscription.audience].append(listener)
        return [
            news
            for audience, listeners in listening.items()
            if (news := self._review(audience, listeners, episodes.get(audience)))
        ]

    def _review(
        self, audience: Audience, listeners: list[ActiveSubscription], episode: Episode | None
    ) -> News | None:
        now = self._now
        # One that ended longer ago than a lull is over, and new crowding is a new episode.
        recent = episode if episode and now - (episode.cleared or episode.ends) <= LULL_S else None
        told = unpack_records(recent.crowds) if recent and not recent.cleared else []
        told = [record.on(self._day.network) for record in told]
        margin = _REPORTED_MARGIN * any(record.is_reported for record in told)
        by_listener = [
            self._sections(
                wanted.scope, wanted.threshold, margin, wanted.steps, mode == AlertMode.UNUSUAL
            )
            for wanted, mode, _ in listeners
        ]
        sections = merged(section for found in by_listener for section in found or ())
        if not sections:
            is_calm = all(found is None for found in by_listener)
            return self._all_clear(episode) if episode and is_calm and not episode.cleared else None

        records = [self._record(section) for section in sections]
        if recent and told and not _is_worth_an_edit(told, records, now - recent.changed):
            return None
        ends = max(record.ends for record in records)
        started = recent.started if recent else now
        episode = Episode(*audience, started, now, ends, None, pack_records(records))
        hours_end = self._day.start + max(listener.subscription.end_s for listener in listeners)
        return episode, self._message(episode, expires=min(ends, hours_end))

    def _record(self, section: CrowdedSection) -> AlertRecord:
        forecast = self._forecast
        stops = forecast.tracks[section.track].stops[section.first : section.last + 1]
        segments = (
            one for segment in pairwise(stops) for one in forecast.profile.parallel(segment)
        )
        raised = [
            shift for one in segments if (shift := self._live.get(one)) and shift.surprise > 0
        ]
        is_live = section.is_reported and all(shift.is_live for shift in raised)
        return AlertRecord.of(forecast, section)._replace(is_live=is_live)

    def _all_clear(self, episode: Episode) -> News:
        episode = episode._replace(cleared=min(self._now, episode.ends))
        if self._now - episode.ends >= _ALL_CLEAR_LATE_S:
            return episode, None
        return episode, self._message(episode, expires=self._now + _ALL_CLEAR_LATE_S)

    def _message(self, episode: Episode, expires: int) -> OutboxMessage:
        content = pack_content(Kind.ALERT, notices=episode.crowds, cleared=episode.cleared)
        key = f"alert:{episode.started}"
        return OutboxMessage(episode.chat_id, episode.thread_id, key, content, self._now, expires)

    def _find_sections(
        self, scope: AlertScope, threshold: int, margin: int, hours: range, only_unusual: bool
    ) -> list[CrowdedSection] | None:
        """None if it is calm. Empty while reported crowding stays within the margin."""
        loads = self._unusual_loads if only_unusual else self._loads
        rows = self._forecast.rows(scope)
        step, soon = step_of(self._now_s), step_of(self._now_s + LEAD_S)
        for spell in spells(loads, rows, threshold, hours):
            if spell.start <= soon and step < spell.stop:
                steps = range(max(step, spell.start), spell.stop)
                return self._forecast.sections(loads, rows, threshold, steps)
        current = loads[rows, step]
        lingers = (current >= threshold - margin) & (current > self._typical_loads[rows, step])
        return [] if margin and lingers.any() else None


def _is_worth_an_edit(told: list[AlertRecord], records: list[AlertRecord], since_s: int) -> bool:
    def topics(listed: list[AlertRecord]) -> set[tuple[object, ...]]:
        return {(record.line_id, record.direction, record.is_reported) for record in listed}

    def gist(listed: list[AlertRecord]) -> set[tuple[object, ...]]:
        """With the peak to the nearest ten points below."""
        return {
            (record.line_id, record.start, record.end, record.peak // 100, record.ends)
            for record in listed
        }

    return bool(topics(records) - topics(told)) or (
        since_s >= _EDIT_EVERY_S and gist(records) != gist(told)
    )
