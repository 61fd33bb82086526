"""The tables. A change here needs a migration; a test holds the two equal.

Times are Unix seconds. Telegram's ids have up to 52 bits.
"""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Float,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    false,
    true,
)

metadata = MetaData()

htable = Table(
    "htable",
    metadata,
    Column("fingerprint", String, primary_key=True),  # of the network and the method
    Column("destination", String, primary_key=True),
    Column("origin", String, primary_key=True),
    Column("routes", LargeBinary, nullable=False),
)

riders = Table(
    "riders",
    metadata,
    Column("user_id", BigInteger, primary_key=True, autoincrement=False),
    Column("language", String),  # null: as their Telegram
    Column("w1", Float),  # null: the default weights
    Column("alpha", Float),
    Column("beta", Float),
    Column("gamma", Float),
    Column("is_learning", Boolean),  # the weights follow their choices
    Column("places", JSON),  # by the rider's own names; riders/ends.py has the forms of an end
    Column("delta", Float),
    Column("step_free", Boolean),
)

chats = Table(
    "chats",
    metadata,
    Column("chat_id", BigInteger, primary_key=True, autoincrement=False),
    Column("language", String),
    Column("alert_mode", String),  # null: every episode
    Column("digest_s", Integer),  # when a digest is sent, in the service day
    Column("alert_language", String),  # for a group or channel that has chosen no language
)

# A query that still lacks one of its ends.
drafts = Table(
    "drafts",
    metadata,
    Column("chat_id", BigInteger, primary_key=True),
    Column("user_id", BigInteger, primary_key=True),
    Column("request", JSON, nullable=False),
    Column("created", BigInteger, nullable=False),
)

# Which reply answered which message, and the trip if it was one.
answers = Table(
    "answers",
    metadata,
    Column("chat_id", BigInteger, primary_key=True),
    Column("message_id", BigInteger, primary_key=True),
    Column("reply_id", BigInteger, nullable=False),
    Column("user_id", BigInteger),
    Column("origin", String),
    Column("destination", String),
    Column("created", BigInteger, nullable=False),
    Column("checksum", BigInteger),  # of the message's text, to tell a real edit from a reaction
    Index("answers_by_user", "user_id"),
    Index("answers_by_age", "created"),
)

# A rider's latest report, a row for each segment. The operator's loads have user_id 0.
reports = Table(
    "reports",
    metadata,
    Column("user_id", BigInteger, primary_key=True),
    Column("line_id", String, primary_key=True),
    Column("from_stop", String, primary_key=True),
    Column("to_stop", String, primary_key=True),
    Column("load", Integer, nullable=False),  # thousandths of capacity
    Column("created", BigInteger, nullable=False),
)

subscriptions = Table(
    "subscriptions",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("chat_id", BigInteger, nullable=False),
    Column("thread_id", BigInteger, nullable=False),  # 0 outside a forum's topics
    Column("watch", String, nullable=False),  # JSON: the alert's scope
    Column("threshold", Integer, nullable=False),  # thousandths of capacity
    Column("days", String, nullable=False),
    Column("start_s", Integer, nullable=False),  # of the service day
    Column("end_s", Integer, nullable=False),
    Column("is_paused", Boolean, nullable=False),
    Column("takes_crowding", Boolean, nullable=False, server_default=true()),
    Column("takes_disruptions", Boolean, nullable=False, server_default=false()),
    Index("subscriptions_by_chat", "chat_id"),
    sqlite_autoincrement=True,  # an old button must never reach a new row
)

# What the operator has closed or slowed.
closures = Table(
    "closures",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("scopes", JSON, nullable=False),
    Column("periods", JSON, nullable=False),
    Column("reasons", JSON, nullable=False),  # by language
    Column("extra_s", Integer, nullable=False),  # for each hop; 0: closed
    Column("ends", BigInteger),  # its last period; null: when it is removed
    sqlite_autoincrement=True,  # chats are told once of each id
)

# The crowding that a chat was last told of.
episodes = Table(
    "episodes",
    metadata,
    Column("chat_id", BigInteger, primary_key=True),
    Column("thread_id", BigInteger, primary_key=True),
    Column("started", BigInteger, nullable=False),
    Column("changed", BigInteger, nullable=False),  # when its message last did
    Column("ends", BigInteger, nullable=False),  # as expected then
    Column("cleared", BigInteger),
    Column("crowds", String, nullable=False),  # JSON: its alert records
)

# One row is one message. A new version of a sent one is an edit.
outbox = Table(
    "outbox",
    metadata,
    Column("chat_id", BigInteger, primary_key=True),
    Column("thread_id", BigInteger, primary_key=True),
    Column("key", String, primary_key=True),
    Column("content", String, nullable=False),  # JSON; put into words when it is sent
    Column("is_pending", Boolean, nullable=False),
    Column("due", BigInteger, nullable=False),
    Column("expires", BigInteger, nullable=False),
    Column("message_id", BigInteger),
    Column("claimed_by", String),
    Index("outbox_by_due", "is_pending", "due"),
)

inbox = Table(
    "inbox",
    metadata,
    # Telegram starts its ids afresh after a quiet week, so a digest is part of the key.
    Column("update_id", BigInteger, primary_key=True),
    Column("digest", BigInteger, primary_key=True),
    # These four are erased once it has been answered.
    Column("chat_id", BigInteger),
    Column("sender_id", BigInteger),
    Column("body", String),
    Column("response", String),  # JSON; committed with the update's effect, and then sent
    Column("claimed_by", String),
    Column("claims", Integer, nullable=False),
    Column("created", BigInteger, nullable=False),
    Index("inbox_by_chat", "chat_id"),
    Index("inbox_by_age", "created"),
)

replicas = Table(
    "replicas",
    metadata,
    Column("id", String, primary_key=True),
    Column("seen", Float, nullable=False),
)

choices = Table(
    "choices",
    metadata,
    Column("user_id", BigInteger, primary_key=True),
    Column("key", String, primary_key=True),  # of the trip or question: marking it again replaces
    Column("taken", JSON, nullable=False),
    Column("passed_over", JSON, nullable=False),
    Column("created", BigInteger, nullable=False),
)

commutes = Table(
    "commutes",
    metadata,
    Column("user_id", BigInteger, primary_key=True),
    Column("origin", String, primary_key=True),
    Column("destination", String, primary_key=True),
    Column("time_s", Integer, primary_key=True),  # of the service day
    Column("arrive_by", Boolean, nullable=False),
    Column("notice_s", Integer, nullable=False),  # how long before `time_s` the route is sent
    Column("days", String, primary_key=True),
    Column("step_free", Boolean),  # asked for this commute, whatever the rider's profile says
)

# What a button stands for, where that is too long for Telegram's 64 bytes.
button_requests = Table(
    "button_requests",
    metadata,
    Column("key", String, primary_key=True),
    Column("user_id", BigInteger),
    Column("data", String, nullable=False),
    Column("created", BigInteger, nullable=False),
    Index("button_requests_by_user", "user_id"),
    Index("button_requests_by_age", "created"),
)

# Chats and topics that refuse the bot's messages.
pauses = Table(
    "pauses",
    metadata,
    Column("chat_id", BigInteger, primary_key=True),
    Column("thread_id", BigInteger, primary_key=True),  # -1: the whole chat
    Column("reason", String, nullable=False),
    Column("since", BigInteger, nullable=False),
    Column("until", BigInteger),  # when to try again; null: not until the bot is let back in
)

# One row: the bot that the database belongs to.
owner = Table(
    "owner",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("bot_id", BigInteger, nullable=False),
)

# One row: when the bot last looked for messages that are due.
last_check = Table(
    "last_check",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("checked", BigInteger, nullable=False),
)
