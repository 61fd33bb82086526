"""The Htable, riders' weights and the state of conversations."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "htable",
        sa.Column("fingerprint", sa.String, primary_key=True),
        sa.Column("destination", sa.String, primary_key=True),
        sa.Column("origin", sa.String, primary_key=True),
        sa.Column("routes", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "riders",
        sa.Column("user_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("language", sa.String),
        sa.Column("w1", sa.Float),
        sa.Column("alpha", sa.Float),
        sa.Column("beta", sa.Float),
    )
    op.create_table(
        "chats",
        sa.Column("chat_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("language", sa.String),
    )
    op.create_table(
        "drafts",
        sa.Column("chat_id", sa.BigInteger, primary_key=True),
        sa.Column("user_id", sa.BigInteger, primary_key=True),
        sa.Column("request", sa.JSON, nullable=False),
        sa.Column("created", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "answers",
        sa.Column("chat_id", sa.BigInteger, primary_key=True),
        sa.Column("message_id", sa.BigInteger, primary_key=True),
        sa.Column("reply_id", sa.BigInteger, nullable=False),
        sa.Column("user_id", sa.BigInteger),
        sa.Column("origin", sa.String),
        sa.Column("destination", sa.String),
        sa.Column("created", sa.BigInteger, nullable=False),
    )
    op.create_index("answers_by_user", "answers", ["user_id"])
    op.create_index("answers_by_age", "answers", ["created"])
