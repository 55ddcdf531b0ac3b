"""What a study's page says about lives that are not exact ages of new parts. Release 0.1.0 kept no such columns."""

from statistics import median

from django.utils.translation import ngettext

from common.formatting import figure
from reliability.stats.rounds import DAY
from reliability.studies.registry import Json


def warnings(columns: Json) -> list[str]:
    """Return the sentences about failures dated by rounds and about repeat visits, which can change the answer."""
    found = []
    if count := _failures(columns, "round_period"):
        days = median(filter(None, columns["round_period"])) / DAY
        text = ngettext(
            "%(count)s failure is dated by an inspection round, about every %(days)s days. It is fitted as having come "
            "at some time since the round before, so that the rounds are not taken for wear-out.",
            "%(count)s failures are dated by inspection rounds, about every %(days)s days. Each is fitted as having "
            "come at some time since the round before, so that the rounds are not taken for wear-out.",
            count,
        )
        found.append(text % {"count": figure(count), "days": figure(round(days))})
    if count := _failures(columns, "repeat"):
        text = ngettext(
            "%(count)s failure is a repeat visit, within days of the one before. This study fits it as a very short "
            "life, which can hide wear-out. The part's own advice allows for it.",
            "%(count)s failures are repeat visits, within days of the one before. This study fits them as very short "
            "lives, which can hide wear-out. The part's own advice allows for them.",
            count,
        )
        found.append(text % {"count": figure(count)})
    return found


def notes(columns: Json) -> list[str]:
    """Return the sentences about failures between two ages and about repaired parts."""
    found = []
    if count := _failures(columns, "last_ok_age"):
        text = ngettext(
            "%(count)s failure is known only to lie between two ages, and is fitted so. The bounds are approximate.",
            "%(count)s failures are known only to lie between two ages, and are fitted so. The bounds are approximate.",
            count,
        )
        found.append(text % {"count": figure(count)})
    if count := _failures(columns, "repaired"):
        text = ngettext(
            "%(count)s failure was repaired, so its part goes on from the age that it had reached. The figures are for "
            "a new part's first failure, and any cost curve assumes that a failed part is replaced.",
            "%(count)s failures were repaired, so their parts go on from the ages that they had reached. The figures "
            "are for a new part's first failure, and any cost curve assumes that a failed part is replaced.",
            count,
        )
        found.append(text % {"count": figure(count)})
    return found


def _failures(columns: Json, name: str) -> int:
    """The number of fitted failures that have a value in this column. An age of 0 is a value, and False is not."""
    if name not in columns:
        return 0
    rows = zip(columns[name], columns["failed"], columns["left_out"], columns["count"], strict=True)
    return sum(
        count for value, failed, why, count in rows if failed and not why and value is not None and value is not False
    )
