"""The language of a group's alerts, apart from the one that /lang sets for its answers.

A language already stored stays: nothing tells whether /lang or an alert set it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("chats", sa.Column("alert_language", sa.String))
