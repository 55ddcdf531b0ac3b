from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from cmms.backup import BackupError, restore
from cmms.installation import migrate_if_needed


class Command(BaseCommand):
    help = "Restore a backup into an empty installation, and migrate it to this version."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            restore(file)
        except (BackupError, OSError) as error:
            raise CommandError(str(error), returncode=2) from error
        migrate_if_needed()
        self.stdout.write(f"Restored {file}.")
