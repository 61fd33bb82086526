"""Choices, saved places and commutes."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("riders", sa.Column("is_learning", sa.Boolean))
    op.add_column("riders", sa.Column("places", sa.JSON))
    op.create_table(
        "choices",
        sa.Column("user_id", sa.BigInteger, primary_key=True),
        sa.Column("key", sa.String, primary_key=True),
        sa.Column("taken", sa.JSON, nullable=False),
        sa.Column("passed_over", sa.JSON, nullable=False),
        sa.Column("created", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "commutes",
        sa.Column("user_id", sa.BigInteger, primary_key=True),
        sa.Column("origin", sa.String, primary_key=True),
        sa.Column("destination", sa.String, primary_key=True),
        sa.Column("time_s", sa.Integer, primary_key=True),
        sa.Column("arrive_by", sa.Boolean, nullable=False),
        sa.Column("notice_s", sa.Integer, nullable=False),
        sa.Column("days", sa.String, primary_key=True),
    )
