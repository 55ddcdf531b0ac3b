"""The ages of rotables, added up over the clocks of the units that they have been in.

Nothing is stored, so a backdated reading or movement corrects every later age.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from assets.logbook import Logbook, Stint, load_logbook
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from common.formatting import figure
from common.frames import to_times
from common.ragged import Floats, floats
from workorders.clocks import load_clocks

Action = Movement.Action


@dataclass
class Standing:
    """Where a part is now. `age` starts again at a repair as good as new and `total` never does; unknown is None."""

    rotable: Rotable
    last: Movement | None = None
    unit: str = ""
    age: float | None = None
    total: float | None = None
    # The use that is on record, which an unknown total is at least.
    least: float = 0.0

    @property
    def position(self) -> Asset | None:
        return self.last.position if self.last and self.last.action == Action.INSTALL else None

    @property
    def state(self) -> str:
        if self.last and self.last.action == Action.SCRAP:
            return "scrapped"
        return "fitted" if self.position else "store"

    @property
    def limit_status(self) -> str:
        """`over`, `near`, `unknown` or `within`; empty with no limit to keep."""
        limit = self.rotable.life_limit
        if limit is None or self.state == "scrapped":
            return ""
        if self.least >= limit * self.rotable.warn_percent / 100:
            return "over" if self.least >= limit else "near"
        return "unknown" if self.total is None else "within"

    @property
    def warning(self) -> str:
        messages = {
            "over": _("%(part)s has reached its life limit: %(used)s of %(limit)s."),
            "near": _("%(part)s is near its life limit: %(used)s of %(limit)s."),
            "unknown": _("%(part)s may be past its life limit of %(limit)s: only %(used)s of its use is on record."),
        }
        used, limit = figure(self.least, self.unit), figure(self.rotable.life_limit, self.unit)
        return messages.get(self.limit_status, "") % {"part": self.rotable, "used": used, "limit": limit}


class RotableAges:
    """`entry` has the age at which each stint began, NaN if it is unknown."""

    def __init__(self, logbook: Logbook, now: datetime) -> None:
        self.logbook = logbook
        self.entry: dict[Stint, float] = {}
        self.standing: dict[int, Standing] = {}
        stints = [stint for own in logbook.stints.values() for stint in own]
        places = {each.position for own in logbook.movements.values() for each in own if each.position}
        self._used: dict[Stint, tuple[float, float, str]] = {}
        if stints:
            self.clocks = load_clocks(places, now)
            self._measure(stints, now)
        for own in logbook.movements.values():
            if own:
                self.standing[own[0].rotable_id] = self._follow(own)

    def age_at(self, stint: Stint, time: datetime) -> float:
        return float(self.ages_at([stint], [time])[0])

    def ages_at(self, stints: Sequence[Stint], times: Sequence[datetime | None]) -> Floats:
        """Return the age that the part of each stint had reached at its time, or NaN."""
        if not stints:
            return floats([])
        use = self.clocks.use_between([each.position_id for each in stints], [each.start for each in stints], times)
        return floats([self.entry[each] for each in stints]) + use.clip(0)

    def _measure(self, stints: list[Stint], now: datetime) -> None:
        ids, starts = [stint.position_id for stint in stints], [stint.start for stint in stints]
        forest = self.clocks.forest
        retired = to_times(forest.inherit(forest.assets["retired_at"])[forest.rows(ids)])
        ends = [max(s.start, min(s.end, now, gone or now)) for s, gone in zip(stints, retired, strict=True)]
        read = [max(start, first or start) for start, first in zip(starts, self.clocks.known_from(ids), strict=True)]
        use, known = (self.clocks.use_between(ids, since, ends).clip(0).tolist() for since in (starts, read))
        self._used = dict(zip(stints, zip(use, known, self.clocks.unit(ids), strict=True), strict=True))

    def _follow(self, movements: list[Movement]) -> Standing:
        rotable = movements[0].rotable
        age = total = math.nan if rotable.initial_age is None else rotable.initial_age
        standing = Standing(rotable, movements[-1], least=rotable.initial_age or 0.0)
        opened = {id(stint.install or stint.removal): stint for stint in self.logbook.stints[rotable.pk]}
        age_unit = ""
        for movement in movements:
            if movement.as_new:
                age, age_unit = 0.0, ""
            if (stint := opened.get(id(movement))) is None:
                continue
            use, known, unit = self._used[stint]
            # Kilometres on one unit cannot be added to hours on another.
            if stint.install is None or age_unit not in ("", unit):
                age = math.nan
            if stint.install is None or standing.unit not in ("", unit):
                total = math.nan
            standing.unit, age_unit = standing.unit or unit, unit
            standing.least += known if unit == standing.unit and not math.isnan(known) else 0
            self.entry[stint] = age
            age, total = age + use, total + use
        standing.age = None if math.isnan(age) or age_unit not in ("", standing.unit) else age
        standing.total = None if math.isnan(total) else total
        return standing


def load_ages(positions: Iterable[int], now: datetime) -> RotableAges:
    """Of every part that has been in these positions."""
    return RotableAges(load_logbook(positions=positions), now)


def standings(rotables: Sequence[Rotable]) -> dict[int, Standing]:
    found = RotableAges(load_logbook(each.pk for each in rotables), timezone.now()).standing
    return {
        each.pk: found.get(each.pk)
        or Standing(each, age=each.initial_age, total=each.initial_age, least=each.initial_age or 0.0)
        for each in rotables
    }


def limit_warnings() -> list[Standing]:
    """The parts that are near or past their life limit or may be, the most used first."""
    limited = standings(list(Rotable.objects.exclude(life_limit=None).select_related("component")))
    warned = [each for each in limited.values() if each.warning]
    return sorted(warned, key=lambda each: -each.least / (each.rotable.life_limit or 1))
