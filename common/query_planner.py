from collections.abc import Iterable

from django.db import connection, models


def refresh_statistics(changed: Iterable[type[models.Model]]) -> None:
    """After many rows were added. Until then the database plans its queries as if the tables were still small."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # It never does this by itself, and goes wrong where only some tables have statistics.
            cursor.execute("ANALYZE")
            return
        for model in changed:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(model._meta.db_table)}")
