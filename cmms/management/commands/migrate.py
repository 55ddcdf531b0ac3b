from typing import Any

from django.core.management.commands import migrate

from tenants.scoping import everywhere


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        # Or row-level security would hide every row from a migration that fills or converts a column.
        with everywhere():
            super().handle(*args, **options)
