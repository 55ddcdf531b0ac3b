"""The RAM report's settings, and its monthly e-mail."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from common.links import link
from reliability.fleet.ram import Line, Report, ram_report
from reliability.fleet.selection import Selection
from reliability.models.ram import RamSettings
from reliability.notices.ram import EMPTY, MONTHLY
from tenants import audit
from tenants.scoping import current_organisation
from tenants.services.notices import notify

WORST_SHOWN = 5
UNKNOWN = "?"


@transaction.atomic
def save_ram_settings(settings: RamSettings) -> RamSettings:
    """The first report to go out is that of the month in which the settings are made."""
    before = audit.stored(settings)
    settings.next_month = before.next_month if before else timezone.localdate().replace(day=1)
    return audit.save(settings)


def delete_ram_settings(settings: RamSettings) -> None:
    audit.delete(settings)


def send_monthly_reports(today: date | None = None) -> int:
    """Every month that has ended and has not gone out, oldest first. Gives the number of notices."""
    this_month, sent = (today or timezone.localdate()).replace(day=1), 0
    for settings in RamSettings.objects.filter(next_month__lt=this_month).select_related("asset"):
        recipients, month = list(settings.recipients.select_related("user")), settings.next_month
        while month < this_month:
            following = (month + timedelta(days=31)).replace(day=1)
            selection = Selection(settings.asset, month, following - timedelta(days=1))
            report = ram_report(selection) if recipients else None
            with transaction.atomic():
                claimed = RamSettings.objects.filter(pk=settings.pk, next_month=month).update(next_month=following)
                if claimed and report:
                    sent += notify(
                        recipients,
                        MONTHLY if report.total else EMPTY,
                        url=link("ram-report", **selection.query),
                        key=f"{settings.pk}:{month}",
                        fleet=settings.asset or current_organisation().name,
                        since=selection.since,
                        until=selection.until,
                        **(_summary(report, report.total) if report.total else {}),
                    )
            month = following
    return sent


def _summary(report: Report, total: Line) -> dict[str, Any]:
    def rounded(value: float | None, factor: int = 1) -> float | None:
        return None if value is None else round(value * factor, 0 if value * factor >= 1000 else 2)

    worst = sorted((line for line in report.units if line.failures), key=lambda line: -line.failures)[:WORST_SHOWN]
    figures = {
        "units": len(report.units),
        "failures": total.failures,
        "unit": total.unit,
        **{name: rounded(getattr(total, name)) for name in ("mtbf", "mtbf_lower", "mttr", "mwt")},
        **{name: rounded(getattr(total, name), 100) for name in ("inherent", "operational")},
        "days_short": report.days_short,
        "worst": ", ".join(f"{line.code} ({line.failures})" for line in worst) or "–",
    }
    return {name: UNKNOWN if value is None else value for name, value in figures.items()}
