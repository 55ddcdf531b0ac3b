import json
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandParser

from cmms.installation import migrate_if_needed
from cmms.provisioning import create_owned_organisation
from tenants.commands import refusal
from tenants.models.members import Token
from tenants.models.organisations import Organisation
from tenants.scoping import scope
from tenants.services.tokens import issue_token


class Command(BaseCommand):
    help = "Create an organisation with its first admin and an API token. Migrates the database if needed."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug", help="the short name in its addresses")
        parser.add_argument("--owner", required=True, help="user name of its admin, who is created if new")
        parser.add_argument("--name", help="its full name (default: the slug)")
        parser.add_argument("--timezone", default="UTC")
        parser.add_argument("--currency", default="EUR")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, slug: str, owner: str, **options: Any) -> None:
        migrate_if_needed()
        organisation = Organisation(
            slug=slug, name=options["name"] or slug, timezone=options["timezone"], currency=options["currency"]
        )
        try:
            member, password = create_owned_organisation(organisation, owner)
        except ValidationError as error:
            raise refusal(error) from error
        with scope(organisation):
            token = issue_token(Token(member=member, name="create_org"))
        if options["json"]:
            self.stdout.write(json.dumps({"token": token, "slug": slug, "owner": owner, "password": password}))
            return
        self.stdout.write(f"Created {slug}. The secrets below are shown only this once.")
        self.stdout.write(f"  Login:     {member.user.username}  {password or '(keeps their password)'}")
        self.stdout.write(f"  API token: {token}")
