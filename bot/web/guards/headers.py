"""The security headers of every response."""

from aiohttp import web

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    # Telegram's web clients show a Mini App in a frame.
    "frame-ancestors https://web.telegram.org https://webk.telegram.org https://webz.telegram.org",
)
SECURITY_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",  # the page's address holds a trip
}


async def add_security_headers(request: web.Request, response: web.StreamResponse) -> None:
    """No cache may keep a rider's data, nor a refusal to give it."""
    response.headers.update(SECURITY_HEADERS)
    if request.path.startswith("/api/rider"):
        response.headers["Cache-Control"] = "no-store"
