"""/alerts: a chat's subscriptions, and the buttons that change them."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from bot.buttons.actions import Action
from bot.locales import Html, Translator, bold, escape, join, translatable
from bot.views import words
from bot.views.crowding.alert import spell_lines
from bot.views.reply import Button, Reply, lines
from core.crowding.alert_record import AlertRecord
from core.crowding.alert_scope import AlertScope
from core.crowding.forecast import CrowdingForecast
from core.network.calendar import EVERY_DAY, HOUR_S, RESTDAYS, WORKDAYS, DayKind, seconds_into_day
from core.storage.riders.chats import AlertMode, ChatSettings
from core.storage.riders.subscriptions import ALL_DAY, MAX_SUBSCRIPTIONS, Subscription

THRESHOLDS = (500, 660, 800, 1000)
DAYS = (EVERY_DAY, WORKDAYS, RESTDAYS)
HOURS = (ALL_DAY, (6 * HOUR_S, 10 * HOUR_S), (16 * HOUR_S, 21 * HOUR_S))
# By a button's value: whether it takes crowding, and whether disruptions.
TOPICS = {"crowding": (True, False), "disruptions": (False, True), "both": (True, True)}
_TOPIC_LABELS = {
    "crowding": translatable("Crowding"),
    "disruptions": translatable("Disruptions"),
    "both": translatable("Both"),
}
_MODES = {
    AlertMode.EVERY: translatable("Every time"),
    AlertMode.UNUSUAL: translatable("Only when worse than usual"),
    AlertMode.DIGEST: translatable("One morning digest"),
}
_MAX_PREVIEW_LINES = 4


def alerts_reply(
    t: Translator,
    forecast: CrowdingForecast,
    listed: Sequence[Subscription],
    settings: ChatSettings,
) -> Reply:
    """A chat's numbered subscriptions, with buttons to manage them and to set the alert mode."""
    if not listed:
        return Reply(lines(t("This chat has no alerts."), usage(t)))
    mode = t(_MODES[settings.alert_mode])
    text = lines(
        bold(t("Alerts ({count} of at most {limit})", count=len(listed), limit=MAX_SUBSCRIPTIONS)),
        *(
            join(". ", [number, describe(t, forecast, subscription)])
            for number, subscription in enumerate(listed, start=1)
        ),
        "",
        join(
            " · ",
            [
                mode,
                words.day_clock(settings.digest_s)
                if settings.alert_mode == AlertMode.DIGEST
                else None,
            ],
        ),
    )
    buttons = [
        [
            _button(t("{n}. Change", n=number), "open", subscription),
            _pause_button(t, subscription),
            _button(t("Test"), "test", subscription),
            _button(t("Remove"), "remove", subscription),
        ]
        for number, subscription in enumerate(listed, start=1)
    ]
    modes = [
        [
            Button(
                _ticked(t(label), alert_mode == settings.alert_mode),
                Action.ALERTS.data("mode", 0, alert_mode),
            )
        ]
        for alert_mode, label in _MODES.items()
    ]
    return Reply(text, [*buttons, *modes])


def subscription_reply(
    t: Translator,
    forecast: CrowdingForecast,
    subscription: Subscription,
    preview: Mapping[DayKind, list[AlertRecord]],
    lead_s: int,
) -> Reply:
    """`preview` has the typical spells of each kind of day that the subscription covers."""
    text: list[Html | None] = [bold(t("Watching")), describe(t, forecast, subscription), Html()]
    for kind, records in preview.items():
        if records:
            zone = forecast.day.network.timezone
            begins = datetime.fromtimestamp(min(record.begins for record in records), zone)
            first = max(seconds_into_day(begins, zone) - lead_s, subscription.start_s)
            first_alert = t(
                "{crowding}: the first alert comes at about {time}.",
                crowding=words.typical(t, kind),
                time=words.day_clock(first),
            )
            fullest = sorted(records, key=lambda record: -record.peak)[:_MAX_PREVIEW_LINES]
            text += [first_alert, *spell_lines(t, forecast.day.network, fullest), Html()]
    if subscription.takes_crowding:
        text.append(_crowding_caveat(t, forecast, subscription, is_ever_full=any(preview.values())))
    if subscription.takes_disruptions:
        text.append(t("Each closure or service alert that I learn of comes once, and is updated."))

    def option(label: object, setting: str, value: object, is_chosen: bool) -> Button:
        return _button(_ticked(escape(label), is_chosen), setting, subscription, value)

    hours = subscription.start_s, subscription.end_s
    topics = subscription.takes_crowding, subscription.takes_disruptions
    buttons = [
        [
            option(t(label), "topics", name, TOPICS[name] == topics)
            for name, label in _TOPIC_LABELS.items()
        ],
        [
            option(
                f"≥{words.percent(threshold)}",
                "threshold",
                threshold,
                threshold == subscription.threshold,
            )
            for threshold in THRESHOLDS
            if subscription.takes_crowding
        ],
        [option(words.days(t, days), "days", days, days == subscription.days) for days in DAYS],
        [
            option(_hours(t, span), "hours", number, span == hours)
            for number, span in enumerate(HOURS)
        ],
        *_direction_buttons(t, forecast, subscription),
        [
            _button(t("Test"), "test", subscription),
            _button(t("Remove"), "remove", subscription),
            Button(t("All alerts"), Action.ALERTS.data("list", 0, "")),
        ],
    ]
    return Reply(Html(lines(*text).rstrip()), [row for row in buttons if row])


def usage(t: Translator) -> Html:
    """Examples of the /alerts command."""
    return lines(
        t("Add a line, a station or a stretch:"),
        t("/alerts add line 9"),
        t("/alerts add A to B 80% weekdays 7:00-9:30"),
        t("/alerts add line 9 towards B"),
        t("/alerts add line 2 disruptions"),
        t("Also: /alerts remove 1, /alerts unusual, /alerts digest 6:45, /alerts every."),
    )


def describe(t: Translator, forecast: CrowdingForecast, subscription: Subscription) -> Html:
    """A subscription on one line: its alert scope, threshold, and any days or hours."""
    hours = subscription.start_s, subscription.end_s
    parts = [
        scope_name(t, forecast, subscription.scope),
        f"≥{words.percent(subscription.threshold)}" if subscription.takes_crowding else None,
        t("disruptions") if subscription.takes_disruptions else None,
        words.days(t, subscription.days) if subscription.days != EVERY_DAY else None,
        _hours(t, hours) if hours != ALL_DAY else None,
        t("paused") if subscription.is_paused else None,
    ]
    return join(" · ", parts)


def scope_name(t: Translator, forecast: CrowdingForecast, scope: AlertScope) -> Html:
    """An alert scope in words, even if its stations or line have left the network."""
    network = forecast.day.network
    gone = t("a place that is no longer in the network")
    if scope.segments:
        known = [
            segment for segment_id in scope.segments if (segment := network.segment(segment_id))
        ]
        if not known:
            return gone
        passed = [network.stops[stop].station for segment in known for stop in segment]
        is_both_ways = passed[0] is passed[-1]
        end = passed[len(passed) // 2 if is_both_ways else -1]
        name = words.stretch(t, passed[0], end).replace("→", "↔" if is_both_ways else "→")
        used = dict.fromkeys(words.line_name(t, network.stops[start].line) for start, _ in known)
        return join(" · ", [name, join(t(", "), used)])
    if (scope.line_id and scope.line_id not in network.lines) or (
        scope.station_id and scope.station_id not in network.stations
    ):
        return gone
    line = words.line_name(t, network.lines[scope.line_id]) if scope.line_id else None
    for track in forecast.tracks:
        if (track.line.id, track.direction) == (scope.line_id, scope.direction):
            line = words.direction_name(t, track.line, track.direction, track.stations[-1])
            break
    station = (
        words.station_name(t, network.stations[scope.station_id]) if scope.station_id else None
    )
    return join(" · ", [station, line]) or escape(words.network_name(t, network))


def _crowding_caveat(
    t: Translator, forecast: CrowdingForecast, subscription: Subscription, *, is_ever_full: bool
) -> Html | None:
    if forecast.shows_no_crowding(forecast.rows(subscription.scope)):
        return t("There is no crowding data for this line, so no alert will come.")
    if not forecast.day.loads.is_known:
        return t("This network has no typical crowding, so only reports can set it off.")
    if is_ever_full:
        return None
    return t(
        "It typically never gets that full, so only reports would set it off. A lower "
        "threshold may suit."
    )


def _direction_buttons(
    t: Translator, forecast: CrowdingForecast, subscription: Subscription
) -> list[list[Button]]:
    scope = subscription.scope
    tracks = {
        track.direction: track
        for track in reversed(forecast.tracks)
        if track.line.id == scope.line_id
    }
    labels = {
        direction: words.direction_name(t, track.line, direction, track.stations[-1])
        for direction, track in sorted(tracks.items())
    }
    options = [(None, t("Both directions")), *labels.items()] if labels else []
    return [
        [
            _button(
                _ticked(label, direction == scope.direction),
                "heading",
                subscription,
                "" if direction is None else direction,
            )
        ]
        for direction, label in options
    ]


def _pause_button(t: Translator, subscription: Subscription) -> Button:
    is_paused = subscription.is_paused
    return _button(
        t("Resume") if is_paused else t("Pause"), "paused", subscription, int(not is_paused)
    )


def _button(label: Html, operation: str, subscription: Subscription, value: object = "") -> Button:
    return Button(label, Action.ALERTS.data(operation, subscription.id, value))


def _ticked(label: Html, is_chosen: bool) -> Html:
    return join(" ", ["✓" if is_chosen else None, label])


def _hours(t: Translator, hours: tuple[int, int]) -> Html:
    return t("all day") if hours == ALL_DAY else join("–", map(words.day_clock, hours))
