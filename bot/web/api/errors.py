"""Errors as JSON that names the cause and the cure."""

from collections.abc import Mapping

from aiohttp import web

from bot.web.api.responses import json_response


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
