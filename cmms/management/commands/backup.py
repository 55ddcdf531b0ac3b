from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from cmms.backup import BackupError, back_up
from tenants.commands import chosen_organisations


class Command(BaseCommand):
    help = "Write the database, the uploaded files and the secret key to one file. Rocof may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        count = len(chosen_organisations(None))
        try:
            back_up(file)
        except (BackupError, OSError) as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write(f"Wrote {file}. Organisations in it: {count}.")
