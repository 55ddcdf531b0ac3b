"""The study of repairable units: is the failure rate changing, did a change help, and how many failures are to come?"""

from contextlib import suppress
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.tree import Asset
from common.frames import to_hours, to_times
from common.ragged import count, floats
from reliability.forms.risk import RepairableForm
from reliability.history.subjects import Subjects
from reliability.stats.codes import NoFit, Trend
from reliability.stats.laplace import laplace
from reliability.stats.recurrence import (
    Recurrences,
    duane,
    expected_failures,
    laplace_test,
    lewis_robinson_test,
    military_handbook_test,
)
from reliability.stats.surpyval_adapter.recurrent import before_and_after, mean_cumulative
from reliability.studies.registry import Json, StudyKind, register
from reliability.studies.risk import repairable_page, subjects
from workorders.schedule.calendar import start_of


def gather(given: dict[str, Any]) -> Json:
    chosen = subjects.chosen(given)
    windows, ids = chosen.history.windows, chosen.history.forest.ids[chosen.rows].tolist()
    events = chosen.recurrences(windows.restart)
    change = _change(chosen, given)
    if not len(events.time) and not (change and len(change["events"].time)):
        raise ValidationError(
            _("No counted failure is on record for these assets. Log or import their failures first.")
        )
    codes = dict(Asset.objects.values_list("pk", "code"))
    return {
        **subjects.basis(chosen.unit, chosen.others),
        "assets": [{"id": pk, "code": codes[pk]} for pk in ids],
        "start": to_times(windows.restart[chosen.rows].min())[0],
        "end": to_times(windows.end[chosen.rows].max())[0],
        "restarted": int((windows.restart > windows.start)[chosen.rows].sum()),
        "events": events,
        "ahead": chosen.use_rate * given["days"] * 24,
        "change": change,
    }


def _change(chosen: Subjects, given: dict[str, Any]) -> Json | None:
    """On the whole of each window, since an overhaul that restarts the statistics hides what came before it."""
    windows = chosen.history.windows
    time = chosen.last_overhaul()
    if given["change_on"]:
        time = floats(to_hours(start_of(given["change_on"])), len(chosen.rows))
    elif np.isnan(time).all():
        return None
    inside = (time > windows.start[chosen.rows]) & (time < windows.end[chosen.rows])
    at = chosen.use_until(windows.start, np.where(inside, time, windows.start[chosen.rows]))
    return {"events": chosen.recurrences(windows.start), "at": np.where(inside, at, np.nan)}


def analyse(inputs: Json, data: Json) -> Json:
    events, ahead = Recurrences.of(**data["events"]), floats(data["ahead"])
    alpha, confidence = data["alpha"], data["confidence"]
    tests = {
        "laplace": laplace_test(events),
        "military_handbook": military_handbook_test(events),
        "lewis_robinson": lewis_robinson_test(events),
    }
    trend = tests["laplace"].trend(alpha)
    follows = trend in (Trend.INCREASING, Trend.DECREASING)
    mcf = mean_cumulative(events, confidence)
    line = duane(mcf.time, mcf.mean)
    each = laplace(events.unit, events.time, events.exposure)
    units = zip(data["assets"], count(events.unit, len(ahead)), events.exposure, each.z, each.trend(alpha), strict=True)
    forecasts = {
        name: expected_failures(events, ahead, follow_trend=name == "trend", confidence=confidence)
        for name in (["steady", "trend"] if follows else ["steady"])
    }
    return {
        "failures": len(events.time),
        "exposure": events.exposure.sum(),
        "trend": trend,
        "tests": {name: {"statistic": t.statistic, "p": t.p, "trend": t.trend(alpha)} for name, t in tests.items()},
        "mcf": subjects.thinned(time=mcf.time, mean=mcf.mean, lower=mcf.lower, upper=mcf.upper),
        "duane": line
        and {"slope": line.slope, "intercept": line.intercept, **subjects.thinned(time=line.time, mtbf=line.mtbf)},
        "ahead": ahead.sum(),
        "forecast": forecasts.get("trend", forecasts["steady"]),
        "steady_forecast": forecasts["steady"],
        "change": data["change"] and _compared(data["change"], alpha),
        "units": [
            {**asset, "failures": n, "exposure": exposure, "laplace_z": z, "trend": own}
            for asset, n, exposure, z, own in units
        ],
    }


def _compared(change: Json, alpha: float) -> Json:
    events, at = Recurrences.of(**change["events"]), floats(change["at"])
    found: Json = {"steady": None, "with_trend": None}
    if (~np.isnan(at[events.unit])).any():
        found["steady"] = steady = before_and_after(events, at, alpha)
        if steady.trend_p < alpha:
            with suppress(NoFit):
                found["with_trend"] = before_and_after(events, at, alpha, with_trend=True)
    return found


register(
    StudyKind(
        name="repairable",
        label=gettext_lazy("Repairable units"),
        description=gettext_lazy(
            "Are these units failing more often, did an overhaul or modification help, and how many failures are next?"
        ),
        version=1,
        form=RepairableForm,
        title=lambda given: _("Failure trend of %(subject)s") % {"subject": subjects.named(given)},
        gather=gather,
        analyse=analyse,
        template="reliability/risk/study.html",
        context=repairable_page.context,
        order=60,
    )
)
