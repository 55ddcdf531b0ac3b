"""The assets and the days that a study is about."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assets.forest import Forest, load_forest
from assets.models.tree import GROUP_LEVELS, Asset
from common.ragged import Bools
from common.validation import EARLIEST, LATEST
from workorders.schedule.calendar import start_of


@dataclass(frozen=True)
class Selection:
    """With no asset, the whole organisation. Both days are included, and are the organisation's."""

    asset: Asset | None = None
    since: date | None = None
    until: date | None = None

    def check(self) -> None:
        for name, day in (("since", self.since), ("until", self.until)):
            if day and not EARLIEST.date() <= day <= LATEST.date():
                raise ValidationError({name: _("The year %(year)s cannot be right.") % {"year": day.year}})
        if self.since and self.until and self.until < self.since:
            raise ValidationError({"until": _("The period ends before it starts.")})

    @property
    def start(self) -> datetime | None:
        return start_of(self.since) if self.since else None

    @property
    def end(self) -> datetime | None:
        """The first moment after the period."""
        return start_of(self.until + timedelta(days=1)) if self.until else None

    @property
    def query(self) -> dict[str, str]:
        given = {"asset": self.asset and self.asset.code, "since": self.since, "until": self.until}
        return {name: str(value) for name, value in given.items() if value}

    @property
    def period(self) -> str:
        days = {name: date_format(day) for name, day in (("since", self.since), ("until", self.until)) if day}
        if self.since:
            return (_("%(since)s to %(until)s") if self.until else _("since %(since)s")) % days
        return _("until %(until)s") % days if self.until else _("all the records")

    def __str__(self) -> str:
        return f"{self.asset or _('All units')}, {self.period}"

    def load_forest(self) -> Forest:
        if self.asset is None:
            return load_forest()
        below = self.asset.descendants().filter(parent__level__in=GROUP_LEVELS).values_list("pk", "path")
        return load_forest([(self.asset.pk, self.asset.path), *below])

    def covers(self, forest: Forest) -> Bools:
        if self.asset is None:
            return np.ones(forest.size, dtype=bool)
        return forest.nearest(forest.ids == self.asset.pk) >= 0
