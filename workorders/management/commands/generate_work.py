from argparse import ArgumentTypeError
from collections import Counter
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from common.validation import EARLIEST, LATEST
from tenants.commands import chosen_organisations
from tenants.scoping import scope
from workorders.schedule.loading import upcoming
from workorders.services.generation import generate_work


def day(text: str) -> date:
    try:
        found = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a date. Write it as 2025-01-31.") from None
    if not EARLIEST.date() <= found <= LATEST.date():
        raise ArgumentTypeError(f"The year {found.year} cannot be right.")
    return found


class Command(BaseCommand):
    help = "Raise the work orders that plans have brought due."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--org", metavar="SLUG", help="only this organisation")
        parser.add_argument("--today", type=day, metavar="DATE", help="act as on this day, such as 2025-01-31")

    def handle(self, *args: Any, org: str | None, today: date | None, **options: Any) -> None:
        for organisation in chosen_organisations(org):
            with scope(organisation):
                orders = generate_work(today)
                for order in orders:
                    self.stdout.write(f"{order}, {order.asset.code}, due {order.due_on}")
                self.stdout.write(f"{organisation.slug}: {len(orders)} raised")
                undated = Counter((track.plan.code, track.note) for track in upcoming() if track.due_on is None)
                for (code, note), assets in undated.items():
                    self.stderr.write(
                        f"{organisation.slug}: plan {code} has no date for {assets} of its assets. {note}"
                    )
