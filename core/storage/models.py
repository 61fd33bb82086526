"""The tables. A change here needs a migration; a test holds the two equal.

Times are Unix seconds. Telegram's ids have up to 52 bits.
"""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Float,
    Index,
    LargeBinary,
    MetaData,
    String,
    Table,
)

metadata = MetaData()

htable = Table(
    "htable",
    metadata,
    Column("fingerprint", String, primary_key=True),  # of the network, its loads and the method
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
)

chats = Table(
    "chats",
    metadata,
    Column("chat_id", BigInteger, primary_key=True, autoincrement=False),
    Column("language", String),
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
    Index("answers_by_user", "user_id"),
)
