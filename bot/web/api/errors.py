"""Errors as JSON that names the cause and the cure."""

import logging
from collections.abc import Mapping
from http import HTTPStatus

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.logs import log_failure
from bot.queries.answer_json import RefusalError
from bot.web.responses import json_response
from core.errors import InputError
from core.storage.engines.base import DatabaseUnavailableError

log = logging.getLogger(__name__)


class ApiError(Exception):
    """Raise it in a handler or a middleware. `status` is the word that a script tests."""

    def __init__(
        self, http_status: int, status: str, message: str, headers: Mapping[str, str] = {}
    ) -> None:
        super().__init__(message)
        self.http_status, self.status, self.headers = http_status, status, headers

    def response(self) -> web.Response:
        """In the form of a batch's refusal."""
        answer = {"status": self.status, "message": str(self)}
        return json_response(answer, self.http_status, self.headers)


def refusal_response(refusal: RefusalError) -> web.Response:
    """A batch's refusal, with the HTTP status that fits it."""
    is_unknown = refusal.answer["status"] == "unknown_station"
    http_status = HTTPStatus.NOT_FOUND if is_unknown else HTTPStatus.BAD_REQUEST
    return json_response(refusal.answer, http_status)


@web.middleware
async def errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Whatever a handler raises, the client gets JSON and no traceback."""
    try:
        return await handler(request)
    except Exception as error:
        return _as_api_error(error).response()


def _as_api_error(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case InputError():
            return ApiError(HTTPStatus.BAD_REQUEST, "invalid", str(error))
        case web.HTTPNotFound():
            message = "Nothing is at this path. /openapi.json lists the routes."
            return ApiError(error.status, "not_found", message)
        case web.HTTPMethodNotAllowed():
            allowed = ", ".join(sorted(error.allowed_methods))
            message = f"This path does not take {error.method}. Use {allowed}."
            return ApiError(error.status, "method_not_allowed", message, {"Allow": allowed})
        case web.HTTPRequestEntityTooLarge():
            return ApiError(error.status, "too_large", "The body is too large. Send less.")
        case web.HTTPClientError() | web.RequestPayloadError() | ConnectionError():
            message = "The request could not be read. Check its headers and its body."
            return ApiError(HTTPStatus.BAD_REQUEST, "invalid", message)
        case DatabaseUnavailableError():
            message = "The database is unavailable. Try again in a few seconds."
            return ApiError(
                HTTPStatus.SERVICE_UNAVAILABLE, "unavailable", message, {"Retry-After": "5"}
            )
    log_failure(log, "A web request failed", error)
    message = "The server failed. Try again, or ask whoever runs it to look at its log."
    return ApiError(HTTPStatus.INTERNAL_SERVER_ERROR, "internal_error", message)
