"""The HTTP servers: the page with its API, Telegram's webhook, and health with metrics."""
