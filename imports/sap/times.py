"""SAP's time zones, and moments as they are kept among a record's facts."""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.core.exceptions import ValidationError
from django.utils.timezone import get_current_timezone
from django.utils.translation import gettext as _

from imports.rows import Row, Rows

# SAP's EST, CET and the like follow summer time, unlike the zones of those names in the tz database.
_ZONES = {
    "CET": "Europe/Berlin",
    "WET": "Europe/Lisbon",
    "EET": "Europe/Athens",
    "GMTUK": "Europe/London",
    "EST": "America/New_York",
    "CST": "America/Chicago",
    "MST": "America/Denver",
    "PST": "America/Los_Angeles",
    "BRAZIL": "America/Sao_Paulo",
    "INDIA": "Asia/Kolkata",
    "JAPAN": "Asia/Tokyo",
    "AUSNSW": "Australia/Sydney",
    "AUSWA": "Australia/Perth",
}
_OFFSET = re.compile(r"UTC([-+])(1[0-4]|0?\d)")


@lru_cache(maxsize=100)
def _zone(name: str) -> tzinfo | None:
    if offset := _OFFSET.fullmatch(name.upper()):
        return timezone(timedelta(hours=int(offset[1] + offset[2])))
    if name.upper() in ("UTC", "GMT"):
        return UTC
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(_ZONES.get(name.upper(), name))
    return None


def move_into_zone(rows: Rows, row: Row) -> None:
    if "zone" not in rows.values:
        return
    if (zone := _zone(row.zone) if row.zone else get_current_timezone()) is None:
        rows.ask("zone", row.zone)
        cause = _("“%(zone)s” is not a known time zone. Map it to a name such as Europe/Lisbon.")
        raise ValidationError({"zone": cause % {"zone": row.zone[:60]}})
    for field in rows.found.kind.fields:
        if field.zone_in and (moment := getattr(row, field.name)):
            setattr(row, field.name, moment.replace(tzinfo=zone).astimezone(UTC))


def is_day(moment: datetime) -> bool:
    return moment.astimezone(get_current_timezone()).time() == time()


def day_of(moment: datetime) -> datetime:
    return moment.astimezone(get_current_timezone()).replace(hour=0, minute=0, second=0, microsecond=0)


def moments(facts: dict, *names: str) -> list[datetime]:
    return [datetime.fromisoformat(facts[name]) for name in names if name in facts]
