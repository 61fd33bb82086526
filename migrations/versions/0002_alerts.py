"""Live reports, subscriptions and the outbox."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("chats", sa.Column("alert_mode", sa.String))
    op.add_column("chats", sa.Column("digest_s", sa.Integer))
    op.create_table(
        "reports",
        sa.Column("user_id", sa.BigInteger, primary_key=True),
        sa.Column("line_id", sa.String, primary_key=True),
        sa.Column("from_stop", sa.String, primary_key=True),
        sa.Column("to_stop", sa.String, primary_key=True),
        sa.Column("load", sa.Integer, nullable=False),
        sa.Column("created", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "subscriptions",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("chat_id", sa.BigInteger, nullable=False),
        sa.Column("thread_id", sa.BigInteger, nullable=False),
        sa.Column("watch", sa.String, nullable=False),
        sa.Column("threshold", sa.Integer, nullable=False),
        sa.Column("days", sa.String, nullable=False),
        sa.Column("start_s", sa.Integer, nullable=False),
        sa.Column("end_s", sa.Integer, nullable=False),
        sa.Column("is_paused", sa.Boolean, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("subscriptions_by_chat", "subscriptions", ["chat_id"])
    op.create_table(
        "episodes",
        sa.Column("chat_id", sa.BigInteger, primary_key=True),
        sa.Column("thread_id", sa.BigInteger, primary_key=True),
        sa.Column("started", sa.BigInteger, nullable=False),
        sa.Column("changed", sa.BigInteger, nullable=False),
        sa.Column("ends", sa.BigInteger, nullable=False),
        sa.Column("cleared", sa.BigInteger),
        sa.Column("crowds", sa.String, nullable=False),
    )
    op.create_table(
        "outbox",
        sa.Column("chat_id", sa.BigInteger, primary_key=True),
        sa.Column("thread_id", sa.BigInteger, primary_key=True),
        sa.Column("key", sa.String, primary_key=True),
        sa.Column("content", sa.String, nullable=False),
        sa.Column("is_pending", sa.Boolean, nullable=False),
        sa.Column("due", sa.BigInteger, nullable=False),
        sa.Column("expires", sa.BigInteger, nullable=False),
        sa.Column("message_id", sa.BigInteger),
        sa.Column("claimed_by", sa.String),
    )
    op.create_index("outbox_by_due", "outbox", ["is_pending", "due"])
