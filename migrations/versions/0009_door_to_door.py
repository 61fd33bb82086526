"""The sixth weight, step-free travel, and ends of trips that are not stations.

Stored weights get the default delta, except that those equal to `fastest` stay that preset.
An end that begins with a brace is now JSON, so a station id that does is wrapped.
"""

import orjson
import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_DEFAULT_DELTA = 1.5
_FASTEST = {"w1": 1, "alpha": 1, "beta": 2, "gamma": 0}


def upgrade() -> None:
    op.add_column("riders", sa.Column("delta", sa.Float))
    op.add_column("riders", sa.Column("step_free", sa.Boolean))
    op.add_column("commutes", sa.Column("step_free", sa.Boolean))

    riders = sa.table("riders", *(sa.column(name, sa.Float) for name in (*_FASTEST, "delta")))
    is_fastest = (riders.c[name] == value for name, value in _FASTEST.items())
    op.execute(riders.update().where(riders.c.w1.is_not(None)).values(delta=_DEFAULT_DELTA))
    op.execute(riders.update().where(*is_fastest).values(delta=0))

    for name in ("commutes", "answers"):
        table = sa.table(name, sa.column("origin", sa.String), sa.column("destination", sa.String))
        for end in table.c:
            ids = op.get_bind().scalars(sa.select(end).where(end.startswith("{")).distinct())
            # The longest first, or one could be wrapped into another, and then wrapped again.
            for id_ in sorted(ids, key=len, reverse=True):
                wrapped = orjson.dumps({"station": id_}).decode()
                op.execute(table.update().where(end == id_).values({end.name: wrapped}))
