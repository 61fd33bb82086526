"""Whether Telegram's buttons will open the web page."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from telegram import MenuButton

from bot.cli.diagnosis.finding import Finding, ok, warning
from bot.telegram.menu_button import set_by_hand

_LOCAL_ENDINGS = (".localhost", ".local", ".internal", ".lan", ".home.arpa")


def check_page(web_url: str, menu_button: MenuButton) -> Finding:
    """The page is not fetched, since the bot that serves it may not be running yet."""
    host = urlsplit(web_url).hostname or ""
    if _is_local(host):
        text = f"Riders' phones cannot reach {host}. Give METROBOT_WEB_URL a public address."
        return warning("web page", text)
    other = set_by_hand(menu_button)
    if other and other.rstrip("/") != web_url.rstrip("/"):
        return warning(
            "web page",
            f"The menu button was set by hand to a page at {urlsplit(other).hostname}, and stays "
            "so. For it to open METROBOT_WEB_URL, turn it off in @BotFather's Bot Settings.",
        )
    return ok("web page", f"The menu button and a button under each route open {web_url}")


def _is_local(host: str) -> bool:
    try:
        return not ip_address(host).is_global
    except ValueError:
        return host.endswith(_LOCAL_ENDINGS)
