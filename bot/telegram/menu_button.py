"""The button beside the message field of a private chat, which may open the web page."""

import logging

from telegram import MenuButton, MenuButtonCommands, MenuButtonWebApp, WebAppInfo

from bot.telegram.client import Client

log = logging.getLogger(__name__)

_LABEL = "🗺 Map"  # Telegram takes one label for all languages
_OURS = "?opened=menu"  # ends its address, to tell it from one set with @BotFather


async def publish_menu_button(bot: Client, web_url: str | None) -> None:
    """With no page, the button goes back to the commands. One that was set by hand stays."""
    current = await bot.get_chat_menu_button()
    if set_by_hand(current):
        if web_url:
            log.info("The menu button was set with @BotFather, and is left as it is.")
    elif web_url:
        opener = MenuButtonWebApp(_LABEL, WebAppInfo(web_url + _OURS))
        await bot.set_chat_menu_button(menu_button=opener)
    elif isinstance(current, MenuButtonWebApp):
        await bot.set_chat_menu_button(menu_button=MenuButtonCommands())


def set_by_hand(button: MenuButton) -> str | None:
    """The address that the button opens, if this program did not put it there."""
    if isinstance(button, MenuButtonWebApp) and not button.web_app.url.endswith(_OURS):
        return button.web_app.url
    return None
