"""Gives the stored lives their new columns, so that their pages open before the next recompute fills those in."""

import numpy as np
from django.db import migrations

BEFORE = [
    *((name, "<f8") for name in ("started_at", "ended_at", "start", "entry", "length")),
    ("failure", "<i8"),
    ("ending", "i1"),
    ("left_out", "i1"),
]
ADDED = {
    "last_ok": ("<f8", np.nan),
    "oldest": ("<f4", np.nan),
    "unplaced": ("<i8", -1),
    "unplaced_after": ("<f8", np.nan),
    "unplaced_among": ("<i2", 0),
    "repaired": ("?", False),
    "repeat": ("?", False),
}
AFTER = [*BEFORE, *((name, kind) for name, (kind, _empty) in ADDED.items())]
BATCH = 2000


def converter(source, target):
    def convert(apps, schema_editor):
        connection, last = schema_editor.connection, 0
        stored = apps.get_model("reliability", "PackedLives").objects.using(connection.alias).order_by("pk")
        while rows := list(stored.filter(pk__gt=last).values_list("pk", "lives")[:BATCH]):
            last = rows[-1][0]
            with connection.cursor() as cursor:
                cursor.executemany(
                    "UPDATE reliability_packedlives SET lives = %s WHERE id = %s",
                    [(converted(bytes(data), source, target), pk) for pk, data in rows],
                )

    return convert


def converted(data, source, target):
    old = np.frombuffer(data, dtype=source)
    new = np.zeros(len(old), dtype=target)
    for name in new.dtype.names:
        new[name] = old[name] if name in old.dtype.names else ADDED[name][1]
    return new.tobytes()


class Migration(migrations.Migration):
    dependencies = [("reliability", "0002_advice_under_uncertainty")]

    operations = [migrations.RunPython(converter(BEFORE, AFTER), converter(AFTER, BEFORE))]
