"""The operator's closures, and what each subscription takes. Those stored take only crowding."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "closures",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("scopes", sa.JSON, nullable=False),
        sa.Column("periods", sa.JSON, nullable=False),
        sa.Column("reasons", sa.JSON, nullable=False),
        sa.Column("extra_s", sa.Integer, nullable=False),
        sa.Column("ends", sa.BigInteger),
        sqlite_autoincrement=True,
    )
    for name, default in (("takes_crowding", sa.true()), ("takes_disruptions", sa.false())):
        column = sa.Column(name, sa.Boolean, nullable=False, server_default=default)
        op.add_column("subscriptions", column)
