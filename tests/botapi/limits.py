"""Telegram's limits on what a request may contain."""

import io
import re

from PIL import Image

from .errors import ViolationError, require
from .markup import plain_text, utf16_length

MEGABYTE = 1024 * 1024
BUTTON_LOOKS = {"text", "style", "icon_custom_emoji_id"}
START_PAYLOAD = re.compile(r"[A-Za-z0-9_-]{1,64}")
DEEP_LINK = re.compile(r"https://t\.me/\w+\?start(?:group|app)?=([^&]*)")


def checked_text(source, parse_mode):
    text = plain_text(source, parse_mode)
    require(text, "message text is empty")
    require(utf16_length(text) <= 4096, "message is too long")
    return text


def checked_caption(source, parse_mode):
    text = plain_text(source, parse_mode)
    require(utf16_length(text) <= 1024, "message caption is too long")
    return text


def check_reply_markup(markup, chat_type):
    if not markup or "inline_keyboard" in markup or chat_type == "channel":
        check_inline_keyboard(markup, chat_type)
        return
    placeholder = markup.get("input_field_placeholder", "")
    require(len(placeholder) <= 64, "input field placeholder is too long")
    for button in _checked_buttons(markup.get("keyboard", [])):
        require(
            chat_type == "private" or not button.get("request_location"),
            "location can be requested in private chats only",
        )


def check_inline_keyboard(markup, chat_type=None):
    """A message sent in inline mode has no type of chat."""
    if not markup:
        return
    require("inline_keyboard" in markup, "inline keyboard expected")
    for button in _checked_buttons(markup["inline_keyboard"]):
        require(len(button.keys() - BUTTON_LOOKS) == 1, "an inline button needs exactly one action")
        if "callback_data" in button:
            require(1 <= len(button["callback_data"].encode()) <= 64, "BUTTON_DATA_INVALID")
        if "web_app" in button:
            require(chat_type == "private", "BUTTON_TYPE_INVALID")
            check_web_app(button["web_app"])
        if "url" in button:
            require(re.match(r"(https?|tg)://\S+$", button["url"]), "BUTTON_URL_INVALID")
            if link := DEEP_LINK.match(button["url"]):
                require(START_PAYLOAD.fullmatch(link[1]), "START_PARAM_INVALID")


def check_web_app(web_app):
    is_https = re.match(r"https://\S+$", web_app["url"])
    require(is_https, "Web App URL is invalid: Only HTTPS links are allowed")


def _checked_buttons(rows):
    require(all(len(row) <= 8 for row in rows), "too many buttons in a row")
    buttons = [{"text": item} if isinstance(item, str) else item for row in rows for item in row]
    require(len(buttons) <= 100, "reply markup is too long")
    require(all(button.get("text", "").strip() for button in buttons), "button text is empty")
    return buttons


def checked_photo_size(content):
    require(len(content) <= 10 * MEGABYTE, "file is too big for a photo")
    try:
        with Image.open(io.BytesIO(content)) as image:
            width, height = image.size
    except OSError:
        raise ViolationError("IMAGE_PROCESS_FAILED") from None
    fits = width + height <= 10_000 and max(width, height) <= 20 * min(width, height)
    require(fits, "PHOTO_INVALID_DIMENSIONS")
    return width, height


def check_inline_answer(params):
    results = params["results"]
    ids = [result["id"] for result in results]
    require(len(ids) <= 50, "RESULTS_TOO_MUCH")
    require(len(set(ids)) == len(ids), "RESULT_ID_DUPLICATE")
    require(all(1 <= len(id_.encode()) <= 64 for id_ in ids), "RESULT_ID_INVALID")
    require(len(params.get("next_offset", "").encode()) <= 64, "NEXT_OFFSET_INVALID")
    if "start_parameter" in (button := params.get("button", {})):
        require(START_PAYLOAD.fullmatch(button["start_parameter"]), "START_PARAM_INVALID")
    for result in results:
        require(result["type"] != "article" or result.get("title"), "ARTICLE_TITLE_EMPTY")
        check_inline_keyboard(result.get("reply_markup"))
        checked_caption(result.get("caption", ""), result.get("parse_mode"))
        if "message_text" in (content := result.get("input_message_content", {})):
            checked_text(content["message_text"], content.get("parse_mode"))


def check_commands(commands):
    require(len(commands) <= 100, "BOT_COMMANDS_TOO_MUCH")
    for command in commands:
        require(re.fullmatch(r"[a-z0-9_]{1,32}", command["command"]), "BOT_COMMAND_INVALID")
        require(1 <= len(command["description"].strip()) <= 256, "BOT_COMMAND_DESCRIPTION_INVALID")


def checked_language(params):
    language = params.get("language_code", "")
    require(re.fullmatch(r"([a-z]{2})?", language), "invalid language code specified")
    return language
