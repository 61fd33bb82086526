"""The Bot API methods. Each checks the whole request before it changes anything."""

import hashlib
import re
import time

from yarl import URL

from . import limits
from .chats import BOT
from .errors import ApiError, ViolationError, require
from .markup import utf16_length
from .updates import is_loopback

STALE_QUERY = "query is too old and response timeout expired or query ID is invalid"
CHAT_ACTIONS = {"typing", "choose_sticker", "find_location", "upload_photo", "upload_document"}
CHAT_ACTIONS |= {
    f"{verb}_{noun}" for verb in ("record", "upload") for noun in ("video", "voice", "video_note")
}


def get_me(api, params):
    return BOT | {"can_join_groups": True, "supports_inline_queries": True}


async def get_updates(api, params):
    limit = params.get("limit", 100)
    require(1 <= limit <= 100, "limit must be from 1 to 100")
    api.updates.allowed = params.get("allowed_updates", api.updates.allowed)
    offset, seconds = params.get("offset", 0), params.get("timeout", 0)
    return await api.updates.poll(params.connection, offset, limit, seconds)


def set_webhook(api, params):
    url, secret = params["url"], params.get("secret_token")
    if url and not is_loopback(url):
        require(URL(url).scheme == "https", "bad webhook: an HTTPS URL must be provided")
        require(URL(url).port in {80, 88, 443, 8443}, "bad webhook: port not allowed")
    require(
        secret is None or re.fullmatch(r"[A-Za-z0-9_-]{1,256}", secret),
        "secret token contains unallowed characters",
    )
    delete_webhook(api, params)
    api.updates.allowed = params.get("allowed_updates", api.updates.allowed)
    api.updates.set_webhook(url, secret)
    return True


def delete_webhook(api, params):
    if params.get("drop_pending_updates"):
        api.updates.drop_pending()
    if api.updates.webhook_url:
        api.updates.set_webhook("")
    return True


def get_webhook_info(api, params):
    return {
        "url": api.updates.webhook_url,
        "has_custom_certificate": False,
        "pending_update_count": len(api.updates.pending),
        "allowed_updates": api.updates.allowed,
    }


def send_message(api, params):
    text = limits.checked_text(params.get("text", ""), params.get("parse_mode"))
    return _send(api, params, {}, text=text, html=params["text"])


def send_photo(api, params):
    content, file = _file(api, params["photo"])
    width, height = limits.checked_photo_size(content)
    extra = {"photo": [file | {"width": width, "height": height}]}
    return _send(api, params, extra, photo=content, **_caption(params))


def send_document(api, params):
    content, file = _file(api, params["document"])
    require(len(content) <= 50 * limits.MEGABYTE, "file is too big")
    extra = {"document": file | {"file_name": params.filename}}
    return _send(api, params, extra, document=content, filename=params.filename, **_caption(params))


def send_chat_action(api, params):
    require(params["action"] in CHAT_ACTIONS, "wrong parameter action in request")
    chat = _chat(api, params)
    chat.check_writable(params.get("message_thread_id"))
    if chat.type == "channel" or chat.is_direct_messages:
        raise ApiError(400, "Bad Request: chat actions are not supported in this chat")
    return True


def edit_message_text(api, params):
    message = _editable(api, params)
    require(not message.has_media, "there is no text in the message to edit")
    text = limits.checked_text(params.get("text", ""), params.get("parse_mode"))
    return _edit(api, params, message, text, params["text"])


def edit_message_caption(api, params):
    message = _editable(api, params)
    require(message.has_media, "there is no caption in the message to edit")
    return _edit(api, params, message, **_caption(params))


def edit_message_reply_markup(api, params):
    message = _editable(api, params)
    return _edit(api, params, message, message.text, message.html)


def delete_message(api, params):
    chat = _chat(api, params)
    if not chat.has_message(params["message_id"]):
        raise ApiError(400, "Bad Request: message to delete not found")
    is_own = params["message_id"] in chat.by_id or not api.record
    if not (is_own or chat.type == "private" or chat.bot_is_admin):
        raise ApiError(400, "Bad Request: message can't be deleted")
    chat.delete(params["message_id"])
    return True


def answer_callback_query(api, params):
    require(utf16_length(params.get("text", "")) <= 200, "MESSAGE_TOO_LONG")
    return _answer(api, params, "callback_query")


def answer_inline_query(api, params):
    limits.check_inline_answer(params)
    return _answer(api, params, "inline_query")


def set_my_commands(api, params):
    limits.check_commands(params["commands"])
    scope = params.get("scope", {"type": "default"})
    if "chat_id" in scope:
        require(_chat(api, scope).type != "channel", "can't change commands in channel chats")
    name = ":".join(str(scope[key]) for key in ("type", "chat_id", "user_id") if key in scope)
    commands = {entry["command"]: entry["description"] for entry in params["commands"]}
    api.commands[name, limits.checked_language(params)] = commands
    return True


def get_chat_menu_button(api, params):
    return api.menu_button


def set_chat_menu_button(api, params):
    """Of every private chat. The bot sets none for a single one."""
    button = params.get("menu_button", {"type": "default"})
    if button["type"] == "web_app":
        require(button["text"].strip(), "menu button text must be non-empty")
        limits.check_web_app(button["web_app"])
    api.menu_button = {"type": "commands"} if button["type"] == "default" else button
    return True


def set_my_description(api, params):
    text = params.get("description", "")
    require(len(text) <= 512, "BOT_DESCRIPTION_INVALID")
    api.descriptions[limits.checked_language(params)] = text
    return True


def set_my_short_description(api, params):
    text = params.get("short_description", "")
    require(len(text) <= 120, "BOT_SHARETEXT_INVALID")
    api.short_descriptions[limits.checked_language(params)] = text
    return True


def get_chat(api, params):
    gifts = ["unlimited_gifts", "limited_gifts", "unique_gifts"]
    gifts += ["premium_subscription", "gifts_from_channels"]
    return _chat(api, params).to_json() | {
        "accent_color_id": 0,
        "max_reaction_count": 11,
        "accepted_gift_types": dict.fromkeys(gifts, False),
    }


def get_chat_member(api, params):
    chat = _chat(api, params)
    if params["user_id"] == BOT["id"]:
        return chat.bot_member_json()
    if params["user_id"] not in api.users:
        raise ApiError(400, "Bad Request: user not found")
    return chat.member_json(api.users[params["user_id"]])


def get_chat_administrators(api, params):
    chat = _chat(api, params)
    require(chat.type != "private", "there are no administrators in the private chat")
    admins = [chat.member_json(admin) for admin in sorted(chat.admins, key=lambda user: user.id)]
    return admins + ([chat.bot_member_json()] if chat.bot_is_admin else [])


def _chat(api, params):
    if params["chat_id"] not in api.chats:
        raise ApiError(400, "Bad Request: chat not found")
    chat = api.chats[params["chat_id"]]
    chat.check_reachable()
    return chat


def _caption(params):
    source = params.get("caption", "")
    return {"text": limits.checked_caption(source, params.get("parse_mode")), "html": source}


def _file(api, upload_or_id):
    if isinstance(upload_or_id, str):  # URLs end here too: nothing is ever fetched.
        if upload_or_id not in api.files:
            raise ApiError(400, "Bad Request: wrong file identifier/HTTP URL specified")
        file_id = upload_or_id
    else:
        require(upload_or_id, "file must be non-empty")
        file_id = hashlib.sha256(upload_or_id).hexdigest()
        api.files[file_id] = upload_or_id
    return api.files[file_id], {"file_id": file_id, "file_unique_id": file_id[:16]}


def _send(api, params, extra, **fields):
    chat = _chat(api, params)
    thread_id, markup = params.get("message_thread_id"), params.get("reply_markup")
    chat.check_writable(thread_id)
    if "photo" in fields and not chat.allows_photos:
        raise ApiError(400, "Bad Request: not enough rights to send photos to the chat")
    direct_topic_id = params.get("direct_messages_topic_id")
    chat.check_direct_topic(direct_topic_id)
    limits.check_reply_markup(markup, chat.type)
    reply = params.get("reply_parameters", {})
    reply_to = reply.get("message_id")
    if reply and not chat.has_message(reply_to):
        require(reply.get("allow_sending_without_reply"), "message to be replied not found")
        reply_to = None
    if api.flood_control:
        api.flood.admit(chat)
    sender = {"sender_chat": chat.to_json()} if chat.type == "channel" else {"from": BOT}
    message = chat.new_message(
        sender | extra,
        reply_markup=markup,
        thread_id=thread_id,
        direct_topic_id=direct_topic_id,
        reply_to=reply_to,
        **fields,
    )
    chat.show(message)
    return message.to_json()


def _editable(api, params):
    if "inline_message_id" in params:
        require(params["inline_message_id"] in api.inline_messages, "MESSAGE_ID_INVALID")
        return api.inline_messages[params["inline_message_id"]]
    chat = _chat(api, params)
    message = chat.by_id.get(params["message_id"])
    # Without recording, an older message of the bot's is forgotten, so it counts as deleted.
    if not chat.has_message(params["message_id"]) or not (message or api.record):
        raise ApiError(400, "Bad Request: message to edit not found")
    require(message and not message.inline_id, "message can't be edited")
    markup = message.reply_markup
    require(not markup or "inline_keyboard" in markup, "message can't be edited")
    return message


def _edit(api, params, message, text, html):
    markup = params.get("reply_markup")
    limits.check_inline_keyboard(markup, None if message.inline_id else message.chat.type)
    if (html.strip(), _rows(markup)) == (message.html.strip(), _rows(message.reply_markup)):
        raise ApiError(
            400,
            "Bad Request: message is not modified: specified new message content and reply markup"
            " are exactly the same as a current content and reply markup of the message",
        )
    if api.flood_control:
        api.flood.admit(message.chat)
    message.text, message.html, message.reply_markup = text, html, markup
    message.edits += 1
    message.extra = message.extra | {"edit_date": int(time.time())}
    message.chat.show(message)
    return True if message.inline_id else message.to_json()


def _rows(markup):
    return [row for row in (markup or {}).get("inline_keyboard", []) if row]


def _answer(api, params, kind):
    query = api.queries.get(params[f"{kind}_id"])
    require(query and query.kind == kind, STALE_QUERY)
    if query.answered.is_set():
        if query.may_be_answered_again:
            raise ApiError(400, f"Bad Request: {STALE_QUERY}")
        raise ViolationError(STALE_QUERY)
    query.answer = params
    query.answered.set()
    return True


METHODS = {
    "getMe": get_me,
    "getUpdates": get_updates,
    "setWebhook": set_webhook,
    "deleteWebhook": delete_webhook,
    "getWebhookInfo": get_webhook_info,
    "sendMessage": send_message,
    "sendPhoto": send_photo,
    "sendDocument": send_document,
    "sendChatAction": send_chat_action,
    "editMessageText": edit_message_text,
    "editMessageCaption": edit_message_caption,
    "editMessageReplyMarkup": edit_message_reply_markup,
    "deleteMessage": delete_message,
    "answerCallbackQuery": answer_callback_query,
    "answerInlineQuery": answer_inline_query,
    "setMyCommands": set_my_commands,
    "getChatMenuButton": get_chat_menu_button,
    "setChatMenuButton": set_chat_menu_button,
    "setMyDescription": set_my_description,
    "setMyShortDescription": set_my_short_description,
    "getChat": get_chat,
    "getChatMember": get_chat_member,
    "getChatAdministrators": get_chat_administrators,
}
