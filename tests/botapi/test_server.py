"""A real client against the server: what Telegram refuses must be refused here too."""

import asyncio
import io

import pytest
from aiohttp import web
from aiohttp.test_utils import RawTestServer
from PIL import Image
from telegram import (
    Bot,
    ForceReply,
    InlineKeyboardButton,
    InlineKeyboardMarkup,
    InlineQueryResultArticle,
    InputTextMessageContent,
    KeyboardButton,
    MenuButtonWebApp,
    ReplyKeyboardMarkup,
    ReplyParameters,
    WebAppInfo,
)
from telegram.error import (
    BadRequest,
    ChatMigrated,
    Conflict,
    EndPointNotFound,
    Forbidden,
    InvalidToken,
    NetworkError,
    RetryAfter,
    TimedOut,
)
from telegram.ext import Application, CommandHandler

from . import GENERAL_TOPIC, BotApiServer, Page
from .spec import load_spec

pytestmark = pytest.mark.filterwarnings("ignore::telegram.warnings.PTBDeprecationWarning")


@pytest.fixture
async def api():
    async with BotApiServer(clock=lambda: 0) as server:
        yield server


@pytest.fixture
async def bot(api):
    async with connect(api) as client:
        yield client


@pytest.fixture
def rider(api):
    return api.user()


def connect(api):
    return Bot(api.token, base_url=f"{api.url}/bot")


def keyboard(data="go", rows=1, columns=1):
    return InlineKeyboardMarkup([[InlineKeyboardButton("Go", callback_data=data)] * columns] * rows)


def png(width, height):
    buffer = io.BytesIO()
    Image.new("1", (width, height)).save(buffer, "PNG")
    return buffer.getvalue()


def article(result_id):
    content = InputTextMessageContent("A route")
    return InlineQueryResultArticle(result_id, "Title", content, reply_markup=keyboard())


async def refused(request, reason, error=BadRequest):
    with pytest.raises(error, match=f"(?i){reason}"):
        await request


async def test_an_application_holds_a_conversation(api, rider):
    async def echo(update, context):
        await update.message.reply_html(f"<b>{context.args[0]}</b> &amp; back")

    app = Application.builder().token(api.token).base_url(f"{api.url}/bot").build()
    app.add_handler(CommandHandler("echo", echo))
    async with app:
        await app.updater.start_polling()
        await app.start()
        answer = await rider.ask(f"/echo@{api.username} 西单")
        await app.updater.stop()
        await app.stop()
    assert answer.text == "西单 & back"
    assert {call.status for call in api.calls} == {200}
    assert not api.updates.pending


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"text": "🚇" * 2049}, "too long"),
        ({"text": "<b> </b>"}, "empty"),
        ({"text": "<b>open"}, "end tag"),
        ({"text": "<b><i>crossed</b></i>"}, "unmatched"),
        ({"text": "one<br>two"}, "unsupported tag"),
        ({"text": "1 < 2"}, "unescaped"),
        ({"text": "A -> B"}, "unescaped"),
        ({"text": "A&nbsp;B"}, "unescaped"),
        ({"reply_markup": keyboard("站" * 22)}, "button_data_invalid"),
        ({"reply_markup": keyboard(None)}, "one action"),
        ({"reply_markup": keyboard(columns=9)}, "in a row"),
        ({"reply_markup": keyboard(rows=101)}, "too long"),
        ({"reply_parameters": ReplyParameters(99)}, "replied not found"),
        ({"message_thread_id": 7}, "thread not found"),
    ],
)
async def test_a_faulty_message_is_refused_as_a_violation(api, bot, rider, options, reason):
    await refused(bot.send_message(rider.id, parse_mode="HTML", **{"text": "Hi"} | options), reason)
    assert len(api.violations) == 1
    assert not rider.chat.messages


async def test_a_message_at_every_limit_is_accepted(bot, rider):
    await bot.send_message(
        rider.id,
        f"<b>{'&lt;' * 4096}</b>",
        parse_mode="HTML",
        reply_markup=keyboard("x" * 64, rows=20, columns=5),
        reply_parameters=ReplyParameters(99, allow_sending_without_reply=True),
    )
    assert (await rider.chat.next()).text == "<" * 4096


async def test_keyboards_must_suit_the_chat(api, bot, rider):
    locate = ReplyKeyboardMarkup([[KeyboardButton("Here", request_location=True)]])
    sent = await bot.send_message(rider.id, "Where?", reply_markup=locate)
    await refused(sent.edit_text("Where now?"), "can't be edited")
    await refused(bot.send_message(api.group().id, "Where?", reply_markup=locate), "private")
    await refused(bot.send_message(api.channel().id, "To?", reply_markup=ForceReply()), "inline")


async def test_uploads_are_checked_and_kept(bot, rider):
    await refused(bot.send_photo(rider.id, png(9000, 1001)), "dimensions")
    await refused(bot.send_photo(rider.id, b"not a picture"), "image_process")
    await refused(bot.send_photo(rider.id, png(9, 9) + bytes(10 * 2**20)), "too big")
    await refused(bot.send_photo(rider.id, png(9, 9), "x" * 1025), "caption is too long")
    sent = await bot.send_photo(rider.id, png(9, 9), "42")
    await refused(sent.edit_text("Map"), "no text")
    await sent.edit_caption("Map")
    await bot.send_photo(rider.id, sent.photo[-1].file_id)
    await bot.send_document(rider.id, b"{}", filename="me.json")
    first, again, export = rider.chat.messages
    assert (first.text, again.photo) == ("Map", png(9, 9))
    assert (export.document, export.filename) == (b"{}", "me.json")


async def test_each_edit_is_seen_once_and_must_change_something(api, bot, rider):
    sent = await bot.send_message(rider.id, "One", reply_markup=keyboard())
    await refused(sent.edit_text("One", reply_markup=keyboard()), "not modified")
    await sent.edit_reply_markup(None)
    before, after = await rider.chat.next(), await rider.chat.next()
    assert (before.labels, after.labels, before.current.edits) == (["Go"], [], 1)
    await sent.delete()
    await refused(sent.edit_text("Two"), "not found")
    await refused(rider.chat.next(timeout=0.01), "silent", TimeoutError)
    assert not api.violations


async def test_a_callback_takes_one_short_answer(api, bot, rider):
    await bot.send_message(rider.id, "Pick", reply_markup=keyboard())
    query_id = rider.press(await rider.chat.next(), "Go")
    (update,) = await bot.get_updates()
    await refused(update.callback_query.answer("x" * 201), "too_long")
    await update.callback_query.answer("Done")
    assert (await api.callback_answer(query_id))["text"] == "Done"
    await refused(update.callback_query.answer(), "too old")
    await refused(bot.answer_callback_query("1"), "too old")
    assert len(api.violations) == 3
    api.redeliver(api.updates.last)
    await refused(update.callback_query.answer(), "too old")
    assert len(api.violations) == 3


async def test_inline_results_are_checked_and_can_be_edited_once_sent(api, bot, rider):
    query_id = rider.inline("a to b")
    await refused(bot.answer_inline_query(query_id, [article("a")] * 2), "duplicate")
    await refused(bot.answer_inline_query(query_id, [article("a" * 65)]), "id_invalid")
    await refused(bot.answer_inline_query(query_id, [article(n) for n in range(51)]), "too_much")
    await bot.answer_inline_query(query_id, [article("a")])
    rider.press(rider.choose((await api.inline_answer(query_id))["results"][0]), "Go")
    query = (await bot.get_updates())[-1].callback_query
    assert query.message is None
    await query.edit_message_text("Another route")
    assert (await rider.chat.next()).text == "Another route"


async def test_the_profile_follows_the_naming_rules(api, bot):
    await refused(bot.set_my_commands([("Route", "Plan")]), "command_invalid")
    await refused(bot.set_my_commands([("route", "")]), "description_invalid")
    await refused(bot.set_my_description("Metro", language_code="zh-hans"), "language")
    await refused(bot.set_my_short_description("x" * 121), "invalid")
    await bot.set_my_commands([("route", "路线")], language_code="zh")
    assert api.commands == {("default", "zh"): {"route": "路线"}}


async def test_lost_chats_are_refused_but_are_not_violations(api, bot, rider):
    group, forum = api.group(), api.group(forum=True)
    api.block(rider.chat)
    rider.remove_bot(channel := api.channel())
    api.close_topic(forum, 7)
    new = api.migrate(group)
    await refused(bot.send_message(1, "Hi"), "chat not found")
    await refused(bot.send_message(rider.id, "Hi"), "blocked", Forbidden)
    await refused(bot.send_message(channel.id, "Hi"), "kicked", Forbidden)
    await refused(bot.send_message(forum.id, "Hi", message_thread_id=7), "topic_closed")
    await refused(bot.send_message(forum.id, "Hi", message_thread_id=8), "thread not found")
    await refused(bot.send_message(group.id, "Hi"), str(new.id), ChatMigrated)
    removal, old_notice, new_notice = await bot.get_updates()
    assert removal.my_chat_member.new_chat_member.status == "kicked"
    assert old_notice.message.migrate_to_chat_id == new_notice.message.chat_id
    assert not api.violations


async def test_updates_have_the_shapes_that_telegram_gives_them(api, bot, rider):
    forum = api.group(admins=[rider], forum=True)
    rider.send("hidden by privacy mode", forum)
    rider.send("/alerts", forum, thread_id=7, anonymous=True)
    api.channel().post("/alerts")
    rider.edit(rider.send("typo"), "🚇 /route")
    rider.send_location(39.9, 116.4, venue="Xidan")
    topic, post, _, edit, venue = await bot.get_updates()
    assert topic.message.is_topic_message
    assert topic.message.sender_chat.id == forum.id
    assert post.effective_user is None
    assert list(edit.edited_message.parse_entities().values()) == ["/route"]
    assert venue.message.venue.title == "Xidan"


async def test_admin_rights_can_be_lost(api, bot, rider):
    group = api.group(admins=[rider], members=[rider])
    assert (await bot.get_chat(group.id)).type == "group"
    assert [admin.user.id for admin in await bot.get_chat_administrators(group.id)] == [rider.id]
    group.admins.remove(rider)
    assert (await bot.get_chat_member(group.id, rider.id)).status == "member"


async def test_updates_repeat_until_confirmed_and_the_filter_is_remembered(api, bot, rider):
    first = rider.send("one")
    assert await bot.get_updates(allowed_updates=["message"]) == await bot.get_updates()
    rider.inline("filtered out")
    rider.send("two")
    api.redeliver(first.update)
    offset, texts = 2, []
    while updates := await bot.get_updates(offset):
        offset = updates[-1].update_id + 1
        texts += [update.message.text for update in updates]
    assert texts == ["two", "one"]


async def test_a_second_poller_conflicts_and_revocation_ends_the_first(api, bot):
    async with connect(api) as rival:
        poll = asyncio.create_task(bot.get_updates(timeout=30, allowed_updates=["message"]))
        while not api.updates.allowed:  # noqa: ASYNC110
            await asyncio.sleep(0.01)
        await refused(rival.get_updates(), "other getUpdates", Conflict)
    api.revoke_token()
    await refused(poll, "unauthorized", InvalidToken)


async def test_a_webhook_is_retried_with_its_secret(bot, rider):
    received, statuses = asyncio.Queue(), [500, 200]

    async def hook(request):
        secret = request.headers["X-Telegram-Bot-Api-Secret-Token"]
        received.put_nowait((secret, await request.json()))
        return web.Response(status=statuses.pop(0))

    async with RawTestServer(hook, host="127.0.0.1") as server, asyncio.timeout(10):
        await bot.set_webhook(str(server.make_url("/")), secret_token="s3cret")
        await refused(bot.get_updates(), "webhook is active", Conflict)
        update = rider.send("Hi").update
        assert await received.get() == await received.get() == ("s3cret", update)
        await bot.delete_webhook()
    assert (await bot.get_webhook_info()).url == ""


@pytest.mark.parametrize(
    ("kind", "chats", "seconds_apart", "accepted"),
    [("user", 1, 0, 3), ("user", 40, 0, 30), ("group", 1, 1, 29)],
)
async def test_flood_control_refuses_what_exceeds_a_rate(kind, chats, seconds_apart, accepted):
    sent = []
    async with (
        BotApiServer(flood_control=True, clock=lambda: len(sent) * seconds_apart) as api,
        connect(api) as bot,
    ):
        targets = [getattr(api, kind)() for _ in range(chats)] * 40
        for target in targets[:accepted]:
            sent.append(await bot.send_message(target.id, "Hi"))
        await refused(bot.send_message(targets[accepted].id, "Hi"), "flood", RetryAfter)


async def test_injected_faults_reach_the_client_but_are_not_violations(api, bot, rider):
    api.fail_next("sendMessage", retry_after=3, chat_id=rider.id)
    await bot.send_message(api.user().id, "someone else")
    await refused(bot.send_message(rider.id, "flooded"), "3", RetryAfter)
    api.drop_next("sendMessage", delivered=False)
    await refused(bot.send_message(rider.id, "lost"), "httpx", NetworkError)
    api.drop_next("sendMessage", delivered=True)
    await refused(bot.send_message(rider.id, "unconfirmed"), "httpx", NetworkError)
    api.delay("sendMessage", 0.3)
    await refused(bot.send_message(rider.id, "late", read_timeout=0.1), "timed out", TimedOut)
    assert [(await rider.chat.next()).text for _ in range(2)] == ["unconfirmed", "late"]
    api.outage = True
    await refused(bot.get_me(), "bad gateway", NetworkError)
    assert not api.violations


async def test_an_unknown_method_is_a_violation(api, bot):
    await refused(bot.do_api_request("sendTrain"), "not found", EndPointNotFound)
    assert api.violations == ["sendTrain: no such method"]


@pytest.mark.skipif(not load_spec(), reason="the Bot API specification is not present")
@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ({"colour": "red"}, "no field colour"),
        ({"disable_notification": "yes"}, "expected boolean"),
        ({"reply_markup": {"inline_keyboard": [[{"callback_data": "x"}]]}}, "lacks text"),
    ],
)
async def test_requests_must_match_the_specification(bot, rider, extra, reason):
    await refused(bot.send_message(rider.id, "Hi", api_kwargs=extra), reason)


async def test_without_recording_only_the_hook_sees_calls(api, bot, rider):
    seen = []
    api.record, api.on_call = False, seen.append
    api.calls.clear()
    for text in ("one", "two"):
        await bot.send_message(rider.id, text)
    assert [call.params["text"] for call in seen] == ["one", "two"]
    assert [message.text for message in rider.chat.messages] == ["two"]
    assert not api.calls


async def test_a_page_takes_telegrams_place_before_or_after_delivery(api, bot, rider):
    api.intercept_next("sendMessage", Page(403))
    api.intercept_next("sendMessage", Page(504), delivered=True)
    await refused(bot.send_message(rider.id, "Lost"), "403", Forbidden)
    await refused(bot.send_message(rider.id, "Delivered"), "504", NetworkError)
    assert [message.text for message in rider.chat.messages] == ["Delivered"]


async def test_a_chat_may_refuse_photos_or_everything_without_it_being_a_violation(api, bot, rider):
    forum = api.group(admins=[rider], forum=True)
    forum.topics.add(7)
    rider.forbid_photos(forum)
    await refused(bot.send_photo(forum.id, png(10, 10)), "rights to send photos")
    api.close_topic(forum, GENERAL_TOPIC)
    await refused(bot.send_message(forum.id, "Hi"), "topic_closed")
    await bot.send_message(forum.id, "Hi", message_thread_id=7)
    rider.reopen_topic(forum, GENERAL_TOPIC)
    await bot.send_message(forum.id, "Hi")
    rider.mute_bot(forum)
    await refused(bot.send_message(forum.id, "Hi"), "rights to send text")
    await refused(bot.send_message(api.user(started=False).id, "Hi"), "initiate", Forbidden)
    no_photos, reopened, muted = await bot.get_updates()
    assert no_photos.my_chat_member.new_chat_member.can_send_messages
    assert reopened.message.forum_topic_reopened
    assert not muted.my_chat_member.new_chat_member.can_send_messages
    assert api.violations == []


async def test_a_channels_direct_messages_need_their_topic(api, bot, rider):
    direct = api.direct_messages(api.channel())
    rider.send("Hello", direct)
    (update,) = await bot.get_updates()
    topic_id = update.message.direct_messages_topic.topic_id
    await refused(bot.send_message(direct.id, "Hi"), "topic must be specified")
    await bot.send_message(direct.id, "Hi", direct_messages_topic_id=topic_id)
    assert len(api.violations) == len(direct.messages) == 1


async def test_an_unparsable_update_is_too_much_for_the_library(bot, rider):
    rider.send_unparsable("Hello")
    with pytest.raises((KeyError, TypeError)):
        await bot.get_updates()


async def test_a_mini_app_needs_https_and_a_private_chat(api, bot, rider):
    def opening(url):
        return InlineKeyboardMarkup([[InlineKeyboardButton("Open", web_app=WebAppInfo(url))]])

    secure, plain, group = "https://example.org/", "http://example.org/", api.group(members=[rider])
    await bot.send_message(rider.id, "Hi", reply_markup=opening(secure))
    await refused(bot.send_message(rider.id, "Hi", reply_markup=opening(plain)), "only https")
    await refused(bot.send_message(group.id, "Hi", reply_markup=opening(secure)), "type_invalid")
    menu_button = MenuButtonWebApp("Open", WebAppInfo(plain))
    await refused(bot.set_chat_menu_button(menu_button=menu_button), "only https")
    assert len(api.violations) == 3
