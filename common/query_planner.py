from collections.abc import Iterable
from typing import Any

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


class Few(models.Subquery):
    """For `__in`: a subquery known to give few rows.

    PostgreSQL guesses the size of a narrow range from a coarse histogram. Where it guesses high, it reads a whole
    table in the order wanted instead of fetching the few rows. Of an array it always expects few.
    """

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        subquery, params = self.as_sql(compiler, connection)
        return f"(SELECT unnest(ARRAY{subquery}))", params
