"""Reads a request's parameters from any encoding that Telegram accepts."""

import json

from aiohttp import web

from .errors import ViolationError

# A form carries no types. These fields are text even where they look like JSON, as "42" does.
TEXT_FIELDS = {"text", "caption", "description", "short_description", "secret_token"}
TEXT_FIELDS |= {"callback_query_id", "inline_query_id", "inline_message_id", "message_effect_id"}
TEXT_FIELDS |= {"next_offset", "photo", "document"}


class Params(dict):
    connection = None
    filename = None

    def __missing__(self, name):
        raise ViolationError(f"{name} is not specified")


async def read_params(request):
    params = Params()
    params.connection = request.transport
    if request.content_type == "application/json":
        params.update(await request.json())
    for name, value in [*request.query.items(), *(await request.post()).items()]:
        if isinstance(value, web.FileField):
            with value.file as file:
                params[name], params.filename = file.read(), value.filename
        else:
            params[name] = value if name in TEXT_FIELDS else _decoded(value)
    return params


def _decoded(value):
    try:
        return json.loads(value)
    except ValueError:
        return value
