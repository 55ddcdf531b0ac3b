from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from tenants.commands import chosen_organisations
from tenants.transfer.deleting import delete_organisation


class Command(BaseCommand):
    help = "Delete an organisation for good, with its files and the accounts that belong to no other."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("--yes", action="store_true", help="do not ask for the short name again")

    def handle(self, *args: Any, slug: str, yes: bool, **options: Any) -> None:
        (organisation,) = chosen_organisations(slug)
        if not yes and _answer(f"This deletes “{organisation}” for good. Type {slug} to go on: ") != slug:
            raise CommandError("Nothing was deleted. Type the short name, or give --yes.", returncode=2)
        delete_organisation(organisation)
        self.stdout.write(f"Deleted {slug}.")


def _answer(question: str) -> str:
    try:
        return input(question).strip()
    except EOFError:
        return ""
