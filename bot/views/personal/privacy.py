"""What is kept on a rider."""

from bot.buttons.actions import Action
from bot.locales import Translator, bold
from bot.views.reply import Button, Reply, lines
from core.storage.riders.button_requests import BUTTON_REQUESTS_KEPT_DAYS
from core.storage.riders.pauses import BLOCKED_FOR_DAYS
from core.storage.riders.privacy import CHOICES_KEPT_DAYS, TRIPS_KEPT_DAYS, UPDATES_KEPT_DAYS


def privacy_reply(t: Translator) -> Reply:
    """What is stored on a rider, with the retention periods that the storage applies."""
    return Reply(
        lines(
            bold(t("What I keep, under your Telegram id")),
            t(
                "• Your language, weights, step-free choice, places, commutes and alerts: until "
                "you remove them."
            ),
            t(
                "• A location that you save: its coordinates, to about 10 m, and a venue's name, "
                "until you remove the place and any commute that uses it."
            ),
            t(
                "• Routes that you marked as taken, and quiz answers: {n} days.",
                n=CHOICES_KEPT_DAYS,
            ),
            t("• The stations and named places of your recent trips: {n} days.", n=TRIPS_KEPT_DAYS),
            t(
                "• Your latest crowding report, and your last or half-finished query: about an "
                "hour."
            ),
            t(
                "• Your message itself: until it is answered. Its number alone: {n} days.",
                n=UPDATES_KEPT_DAYS,
            ),
            t(
                "• Any other location's coordinates: not kept once answered. A location's walks "
                "to its stations and a venue's name, if a button needs them: {n} days.",
                n=BUTTON_REQUESTS_KEPT_DAYS,
            ),
            t(
                "• If you block me, or remove me from a chat, its alerts and commutes wait. After "
                "{n} days of that, I delete them.",
                n=BLOCKED_FOR_DAYS,
            ),
            "",
            t("/export sends you all of it. /forget erases it."),
        )
    )


def confirm_forgetting(t: Translator, user_id: int) -> Reply:
    """Asks before /forget erases anything. The buttons work for `user_id` alone."""
    question = t(
        "Erase your preferences, places, saved locations, trips, commutes and private alerts? "
        "This cannot be undone."
    )
    buttons = [
        Button(t("Yes, erase it all"), Action.FORGET.data(user_id, 1)),
        Button(t("No, keep it"), Action.FORGET.data(user_id, 0)),
    ]
    return Reply(question, [buttons])
