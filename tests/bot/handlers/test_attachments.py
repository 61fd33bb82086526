from tests.bot.conftest import settled

FILE = {"file_id": "a", "file_unique_id": "b"}
PICTURE = FILE | {"width": 9, "height": 9}
PHOTO = {"photo": [PICTURE]}
STICKER = PICTURE | {"type": "regular", "is_animated": False, "is_video": False}


def send(api, user, fields, chat=None):
    message = (chat or user.chat).new_message({"from": user.to_json(), **fields})
    api.updates.push("message", message.to_json())
    return message.chat


async def test_each_kind_of_attachment_gets_its_own_line(api, rider):
    for fields, expected in [
        ({"voice": FILE | {"duration": 2}}, "cannot listen"),
        ({"video_note": FILE | {"duration": 2, "length": 9}}, "cannot watch"),
        (PHOTO, "cannot read pictures"),
        (PHOTO | {"caption": "look at my cat"}, "cannot read pictures"),
        ({"sticker": STICKER}, "only understand words"),
        ({"animation": PICTURE | {"duration": 2}, "document": FILE}, "only understand words"),
        ({"document": FILE}, "cannot open files"),
        ({"contact": {"phone_number": "1", "first_name": "A"}}, "do not use contacts"),
    ]:
        assert expected in (await send(api, rider, fields).next()).text


async def test_a_caption_with_a_trip_or_a_command_is_read_as_text(api, rider):
    for caption in ("Qibao to Lujiazui", "/route Qibao to Lujiazui"):
        answer = await send(api, rider, PHOTO | {"caption": caption}).next()
        assert answer.text.startswith("Qibao → Lujiazui")


async def test_in_a_group_only_an_attachment_in_reply_to_the_bot_is_answered(api, rider, database):
    group = api.group(members=[rider])
    question = await rider.ask("/route Lujiazui", group)
    send(api, rider, PHOTO | {"caption": "Qibao to Lujiazui"}, group)
    send(api, rider, PHOTO | {"reply_to_message": question.as_quoted()}, group)
    await settled(api, database)
    assert ["cannot read pictures" in message.text for message in group.unseen] == [True]
