from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from assets.services.stamps import stamp_everything
from cmms.installation import migrate_if_needed
from reliability.services.recompute import recompute
from tenants.commands import refusal
from tenants.scoping import scope
from tenants.transfer import TransferError
from tenants.transfer.accounts import Accounts
from tenants.transfer.importing import import_organisation


class Command(BaseCommand):
    help = "Create an organisation from an export, and recompute its results. Migrates the database if needed."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--slug", help="its short name here (default: the one that it had)")
        many: dict[str, Any] = {"action": "append", "default": []}
        parser.add_argument("--same-user", metavar="NAME", help="the account of this name here is theirs", **many)
        parser.add_argument("--rename-user", metavar="NAME=NEW", help="give this user another name", **many)

    def handle(self, *args: Any, file: Path, slug: str | None, **options: Any) -> None:
        renamed = dict(pair.partition("=")[::2] for pair in options["rename_user"])
        if not all(renamed.values()):
            raise CommandError("--rename-user takes NAME=NEW.", returncode=2)
        migrate_if_needed()
        accounts = Accounts(options["same_user"], renamed)
        try:
            organisation, notes = import_organisation(file, slug, accounts, finish=stamp_everything)
        except ValidationError as error:
            raise refusal(error) from error
        except (TransferError, OSError) as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write("\n".join([f"Imported {organisation.slug}.", *notes]))
        with scope(organisation):
            recompute(full=True)
