"""A strict Bot API server on loopback: it refuses what Telegram refuses."""

from .chats import Button, Chat, Message
from .people import User
from .server import BotApiServer, Call

__all__ = ["BotApiServer", "Button", "Call", "Chat", "Message", "User"]
