from collections.abc import Iterable
from datetime import timedelta

from celery.schedules import crontab
from django.utils import timezone

from reliability.models.ram import RamSettings
from reliability.services.ram import send_monthly_reports
from tenants.jobs import periodic


def _with_a_month_to_report() -> Iterable[int]:
    # A day ahead, for the zones where the month has ended already.
    month = (timezone.now() + timedelta(days=1)).date().replace(day=1)
    return RamSettings.objects.filter(next_month__lt=month).values_list("organisation", flat=True).distinct()


@periodic(crontab(minute=25), among=_with_a_month_to_report)
def send_ram_reports() -> None:
    send_monthly_reports()
