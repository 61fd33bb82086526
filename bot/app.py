"""The only wiring: the table of commands, the table of buttons, and the parts put together."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from telegram import Update
from telegram.request import BaseRequest

from bot.buttons.actions import Action
from bot.handlers import lines, status, welcome
from bot.handlers.context import Handler
from bot.handlers.crowding import alerts, crowd, report
from bot.handlers.entry import Entry
from bot.handlers.messages import Command
from bot.handlers.personal import commutes, learning, places, prefs, privacy
from bot.handlers.responding import respond
from bot.handlers.trips import asking, station, trip
from bot.locales import translatable
from bot.metrics import Metrics
from bot.notifications.delivery import Delivery
from bot.parsing.request import Intent
from bot.services import Services
from bot.settings import Settings
from bot.sources.live import LiveSources
from bot.telegram.client import Client
from bot.telegram.connection import Connection
from bot.telegram.menus import MenuEntry, ShownTo
from bot.telegram.rate_limiter import RateLimiter
from core.city_in_use import CityInUse
from core.realtime.state import Clock
from core.routing.recommender import Recommender
from core.storage.database import Database
from core.storage.queues.inbox import Inbox
from core.storage.queues.outbox import Outbox
from core.storage.queues.replicas import Replicas
from core.storage.riders.store import Store

_PICTURES_AT_ONCE = 1


def _question(handler: Handler, description: str) -> Command:
    """A command that changes nothing, so that editing it updates its answer."""
    return Command(handler, MenuEntry(description), runs_on_edit=True)


def _for_admins(handler: Handler, description: str) -> Command:
    return Command(handler, MenuEntry(description, ShownTo.ADMINS))


def _for_private_chats(handler: Handler, description: str) -> Command:
    return Command(handler, MenuEntry(description, ShownTo.PRIVATE_CHATS))


# In the order of the menu.
COMMANDS = {
    "route": _question(asking.trip_command(Intent.ROUTE), translatable("Find a route: A to B")),
    "when": _question(asking.trip_command(Intent.WHEN), translatable("A calmer time to leave")),
    "crowd": _question(crowd.on_crowd, translatable("Crowding on a line or at a station")),
    "report": _question(report.on_report, translatable("Say how full your train is")),
    "station": _question(asking.on_station, translatable("Next trains at a station")),
    "status": _question(status.on_status, translatable("Closures and delays")),
    "last": _question(
        asking.trip_command(Intent.LAST), translatable("The last journey from A to B")
    ),
    "first": _question(
        asking.trip_command(Intent.FIRST), translatable("The first journey from A to B")
    ),
    "map": _question(lines.on_map, translatable("The network map")),
    "prefs": Command(
        prefs.on_prefs, MenuEntry(translatable("Your balance of time, changes and crowding"))
    ),
    "help": _question(welcome.on_help, translatable("What I can do")),
    "alerts": _for_admins(
        alerts.on_alerts, translatable("Crowding and disruption alerts for this chat")
    ),
    "lang": _for_admins(welcome.on_lang, translatable("Language")),
    "save": _for_private_chats(places.on_save, translatable("Saved places and recent trips")),
    "commute": _for_private_chats(commutes.on_commute, translatable("Your route, sent each day")),
    "privacy": _for_private_chats(privacy.on_privacy, translatable("What I keep on you")),
    "export": _for_private_chats(privacy.on_export, translatable("Get your data")),
    "forget": _for_private_chats(privacy.on_forget, translatable("Erase your data")),
    "start": Command(welcome.on_start),
    "cancel": Command(asking.on_cancel),
}
MENU = {name: command.menu for name, command in COMMANDS.items() if command.menu}
# Action.PICK has no handler of its own: it runs its command again.
BUTTONS: dict[Action, Handler] = {
    Action.SHOW: trip.on_show_button,
    Action.DETAILS: trip.on_details_button,
    Action.MAP: trip.on_map_button,
    Action.ASK: asking.on_ask_button,
    Action.CONTINUE: asking.on_continue_button,
    Action.SWAP: asking.on_swap_button,
    Action.STATION: station.on_station_button,
    Action.WEIGHTS: prefs.on_weights_button,
    Action.STEP_FREE: prefs.on_step_free_button,
    Action.LANGUAGE: welcome.on_language_button,
    Action.HELP: welcome.on_help,
    Action.ALERTS: alerts.on_alerts_button,
    Action.REPORT: report.on_report_button,
    Action.LEVEL: report.on_level_button,
    Action.TAKE: learning.on_take_button,
    Action.LEARN: learning.on_learn_button,
    Action.QUIZ: learning.on_quiz_button,
    Action.UNSAVE: places.on_unsave_button,
    Action.COMMUTE: commutes.on_commute_button,
    Action.UNCOMMUTE: commutes.on_uncommute_button,
    Action.FORGET: privacy.on_forget_button,
}


@dataclass(frozen=True)
class App:
    """The bot, without its timers and its source of updates."""

    services: Services
    bot: Client
    delivery: Delivery
    live: LiveSources

    @property
    def entry(self) -> Entry:
        """For one update, which is then handled on one network from start to end."""
        return Entry(self.services.on_one_city(), self.bot, COMMANDS, BUTTONS)

    async def answer(self, update: Update) -> None:
        """Handles an update that is not in the inbox, such as a line in the terminal."""
        effect, response = await self.entry.handle(update)
        await effect.commit()
        aftermath = await respond(self.services, self.bot, update, response)
        await aftermath.commit()


def build_services(recommender: Recommender, database: Database, clock: Clock) -> Services:
    """All that works without Telegram."""
    cities, replicas = CityInUse(recommender, database, clock), Replicas(database)
    return Services(
        cities=cities,
        database=database,
        store=Store(database),
        inbox=Inbox(database, replicas),
        outbox=Outbox(database, replicas),
        replicas=replicas,
        metrics=Metrics(cities),
        clock=clock,
        drawing=ThreadPoolExecutor(_PICTURES_AT_ONCE),
    )


def build_app(settings: Settings, services: Services, request: BaseRequest | None = None) -> App:
    """`request` stands in for the connection to Telegram, as the terminal does."""
    services = replace(services, web_url=settings.web_url)
    failed_calls = services.metrics.failed_calls
    request = request or Connection(
        settings.telegram_proxy(), lambda method, cause: failed_calls.labels(method, cause).inc()
    )
    limiter = RateLimiter(settings.send_limit, lambda: services.replicas.count)
    bot = Client(settings.token or "0:terminal", settings.api_url, request, limiter)
    live = build_live_sources(settings, services)
    return App(services, bot, Delivery(services, bot, limiter), live)


def build_live_sources(settings: Settings, services: Services) -> LiveSources:
    """With their failures and ages among the metrics."""
    failures = services.metrics.source_failures
    live = LiveSources(
        services.cities,
        settings.live_sources(),
        settings.proxy_for,
        lambda name, cause: failures.labels(name, cause).inc(),
    )
    services.metrics.watch_sources(live.ages_s)
    return live
