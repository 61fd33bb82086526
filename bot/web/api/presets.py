"""GET /api/presets."""

from aiohttp import web

from bot.web.api.parameters import Parameters
from bot.web.responses import json_response
from core.riders.weights import DEFAULT_WEIGHTS, MAX_DELTA, MAX_EXPONENT, MAX_GAMMA, PRESETS

_BOUNDS: dict[str, dict[str, float]] = {
    "w1": {"minimum": 0, "maximum": 1},
    "w2": {"minimum": 0, "maximum": 1},
    "alpha": {"minimum": 1, "maximum": MAX_EXPONENT},
    "beta": {"minimum": 1, "maximum": MAX_EXPONENT},
    "gamma": {"minimum": 0, "maximum": MAX_GAMMA},
    "delta": {"minimum": 0, "maximum": MAX_DELTA},
}


def routes() -> list[web.RouteDef]:
    """The named weights, and the bounds of each weight. Beta must stay above its minimum."""
    answer = {
        "default": next(name for name, weights in PRESETS.items() if weights == DEFAULT_WEIGHTS),
        "presets": PRESETS,
        "bounds": {
            name: {**bounds, "excludes_minimum": name == "beta"} for name, bounds in _BOUNDS.items()
        },
    }

    async def presets(request: web.Request) -> web.Response:
        Parameters(request, ())
        return json_response(answer)

    return [web.get("/api/presets", presets)]
