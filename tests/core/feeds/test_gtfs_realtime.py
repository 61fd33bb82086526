import gzip
import json

import pytest
from google.protobuf.json_format import MessageToDict, MessageToJson

from core.errors import InputError
from core.feeds.gtfs_realtime import MAX_MESSAGE_BYTES, decode
from tests.core.realtime.messages import call, message, update

SAID = message(update("7", call("12", "08:05"), direction_id=1, start_date="20261222"))
BYTES, JSON = SAID.SerializeToString(), MessageToJson(SAID)
FORMS = {
    "protobuf": BYTES,
    "gzip": gzip.compress(BYTES),
    "a bad entity": BYTES + b"\x12\x03\x1a\x7f\x00",
    "JSON": JSON.encode(),
    "with a byte-order mark": JSON.encode("utf-8-sig"),
    "UTF-16": JSON.encode("utf-16"),
    "after a blank line": f"\n{JSON}".encode(),
    "snake case": MessageToJson(SAID, preserving_proto_field_name=True).encode(),
    "enums as numbers": MessageToJson(SAID, use_integers_for_enums=True).encode(),
    "capitals": JSON.replace('"header', '"Header').replace('"trip', '"Trip').encode(),
    "ids as numbers": JSON.replace('"7"', "7").replace('"20261222"', "20261222").encode(),
    "unknown fields": JSON.replace('"tripId"', '"colour": [1], "tripId"').encode(),
    "bad JSON entities": JSON.replace(
        '"entity": [', '"entity": [3, {"tripUpdate": {"delay": "x"}},'
    ).encode(),
}
REFUSED = {
    "empty": (b"", "empty"),
    "HTML": (b"\n<!DOCTYPE html><html>secret</html>", "web page"),
    "text": (b"Invalid key secret", "neither"),
    "cut short": (BYTES[:-3], "cut short"),
    "cut gzip": (gzip.compress(BYTES)[:-9], "gzip"),
    "an error in JSON": (b'{"error": "secret"}', "not a header"),
    "a list": (b"[]", "not a header"),
    "deep JSON": (b"[" * 100_000, "neither"),
    "differential": (b'{"header": {"incrementality": "DIFFERENTIAL"}}', "DIFFERENTIAL"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(form):
    assert decode(FORMS[form]) == SAID


@pytest.mark.parametrize("kind", REFUSED)
def test_what_is_no_dataset_is_refused_without_being_quoted(kind):
    body, cause = REFUSED[kind]
    with pytest.raises(InputError, match=cause) as refusal:
        decode(body)
    assert "secret" not in str(refusal.value)


def test_the_limit_holds_after_gzip_too():
    large = bytes(MAX_MESSAGE_BYTES + 1)
    for body in (large, gzip.compress(large, 1)):
        with pytest.raises(InputError, match="20 MB"):
            decode(body)


def test_a_header_alone_is_valid():
    assert decode(message().SerializeToString()) == message()


def test_a_missing_required_field_or_an_unknown_enum_value_spoils_nothing_else():
    partial = message(update("1"), update("2"))
    partial.entity[0].trip_update.ClearField("trip")
    assert decode(partial.SerializePartialToString()).entity[1].trip_update.trip.trip_id == "2"
    fields = MessageToDict(SAID)
    fields["entity"][0]["tripUpdate"]["trip"]["scheduleRelationship"] = "FLYING"
    assert decode(json.dumps(fields).encode()).entity[0].trip_update.trip.trip_id == "7"


def test_text_that_is_not_utf8_is_still_text():
    body = message(update("caf?")).SerializeToString().replace(b"caf?", b"caf\xe9")
    assert decode(body).entity[0].trip_update.trip.trip_id == "caf\ufffd"
