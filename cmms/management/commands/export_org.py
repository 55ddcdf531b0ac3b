from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from tenants.commands import chosen_organisations
from tenants.scoping import scope
from tenants.transfer.exporting import export_organisation


class Command(BaseCommand):
    help = "Write one organisation, with its files and users, to a file for import_org. Rocof may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("file", type=Path)
        parser.add_argument("--no-secrets", action="store_true", help="leave out passwords, second factors and tokens")

    def handle(self, *args: Any, slug: str, file: Path, no_secrets: bool, **options: Any) -> None:
        with scope(chosen_organisations(slug)[0]):
            try:
                manifest = export_organisation(file, with_secrets=not no_secrets)
            except OSError as error:
                raise CommandError(f"Cannot write {file}: {error.strerror or error}.", returncode=2) from error
        for name in manifest["missing_files"]:
            self.stderr.write(f"The stored file {name} is missing, and so is not in the export.")
        self.stdout.write(f"Wrote {file}. Rows in it: {sum(manifest['rows'].values())}.")
        if not no_secrets:
            self.stdout.write("It holds password hashes and second factors: keep it private.")
