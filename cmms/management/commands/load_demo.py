from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from cmms.demo.loading import load_demo, saved_logins
from cmms.demo.organisations import demos
from cmms.installation import migrate_if_needed


class Command(BaseCommand):
    help = "Load the demo organisations that are missing, and print their logins."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--only", action="append", choices=[demo.slug for demo in demos()])

    def handle(self, *args: Any, only: list[str] | None, **options: Any) -> None:
        migrate_if_needed()
        load_demo(self.stdout.write, only)
        for name, password in saved_logins().items():
            self.stdout.write(f"  {name:<11} {password}")
