"""The page and its API, put together."""

from aiohttp import web

from bot.services import Services
from bot.settings import Settings
from bot.web import files
from bot.web.api import crowding, departures, network, presets, rider, route, search
from bot.web.api.description import document
from bot.web.guards.application import guarded_application


def build_site(settings: Settings, services: Services) -> web.Application:
    """Every route is behind the guards."""
    site = guarded_application(settings, services.precedence)
    site.add_routes(
        [
            *route.routes(services),
            *search.routes(services),
            *departures.routes(services),
            *presets.routes(),
            *network.routes(services, is_bundled=settings.network is None),
            *crowding.routes(services),
            *rider.routes(services, settings.token),
            *document.routes(),
            *files.routes(),
        ]
    )
    return site
