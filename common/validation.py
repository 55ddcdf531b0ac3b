"""Checks that many services make."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

# Phones and plant computers run a little ahead.
CLOCK_SLACK = timedelta(minutes=5)
EARLIEST = datetime(1900, 1, 1, tzinfo=UTC)
LATEST = datetime(2200, 1, 1, tzinfo=UTC)


def moment(time: datetime) -> str:
    return date_format(timezone.localtime(time), "DATETIME_FORMAT")


def check_year(field: str, time: datetime | None) -> None:
    if time is not None and not EARLIEST <= time <= LATEST:
        raise ValidationError({field: _("The year %(year)s cannot be right.") % {"year": time.year}})


def check_past(field: str, time: datetime | None, now: datetime | None = None) -> None:
    check_year(field, time)
    if time is not None and time > (now or timezone.now()) + CLOCK_SLACK:
        raise ValidationError({field: _("%(time)s is in the future.") % {"time": moment(time)}})


def check_order(field: str, start: datetime | None, end: datetime | None) -> None:
    check_year(field, end)
    if start is not None and end is not None and end < start:
        names = {"start": moment(start), "end": moment(end)}
        raise ValidationError({field: _("The end (%(end)s) is before the start (%(start)s).") % names})


@contextmanager
def errors_on(names: Mapping[str, str]) -> Iterator[None]:
    """Move a refusal from the fields that a service knows to those that the user filled in."""
    try:
        yield
    except ValidationError as error:
        if not hasattr(error, "error_dict"):
            raise
        raise ValidationError({names.get(name, name): texts for name, texts in error.message_dict.items()}) from error
