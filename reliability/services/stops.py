"""Failures raised from the state log."""

import re
from collections import defaultdict
from datetime import datetime

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.states import OperatingState
from assets.models.tree import Asset, ancestor_ids
from assets.services.states import milliseconds
from common.frames import Hours, read_frame, to_times
from common.links import link
from common.ragged import Bools, bools
from reliability.history.states import StateHistory, load_states
from reliability.stats.state_timeline import MS_PER_HOUR, Rank, Stops, stops
from tenants.jobs import enqueue
from tenants.models.jobs import Job
from tenants.scoping import lock_organisation
from workorders.models.failures import Failure
from workorders.services.failures import add_failures, check_failure, known_modes

# Of a failure raised here: the asset, and the start of the stop in milliseconds. The API takes any other key too.
_KEY = re.compile(r"state:([0-9]{1,18}):(-?[0-9]{1,18})")


def ask_for_failures(within: Asset | None, shortest_minutes: float) -> Job:
    _check_states()
    raised = link("failure-list", **({"asset": within.code} if within else {}))
    return enqueue("raise_failures", next_url=raised, asset=within and within.pk, shortest_minutes=shortest_minutes)


def _check_states() -> None:
    if not OperatingState.objects.filter(is_failure=True).exists():
        raise ValidationError(_("No state is marked as a failure yet. Mark them where the states are classed."))


@transaction.atomic
def raise_failures(within: Asset | None = None, shortest_minutes: float = 0) -> list[Failure]:
    """One failure for each finished stop in a failure state, unless the asset has one on record during that stop."""
    _check_states()
    history = load_states(within)
    found = stops(history.stays, history.ranks == Rank.DOWN, bools([state.is_failure for state in history.states]))
    lock_organisation()
    wanted = np.flatnonzero((found.hours * 60 >= shortest_minutes) & ~_on_record(history, found))
    failures, now = [], timezone.now()
    for at, time in zip(wanted.tolist(), to_times(found.start[wanted] / MS_PER_HOUR), strict=True):
        assert isinstance(time, datetime)
        asset, state = history.assets[found.asset[at]], history.states[found.state[at]]
        failure = Failure(
            asset=asset,
            component_id=asset.component_id,
            time=time,
            downtime_hours=float(found.end[at] - found.start[at]) / MS_PER_HOUR,
            mode=(state.name or state.code)[:100],
            description=_("Raised from the state log: %(state)s") % {"state": state},
            key=f"state:{asset.pk}:{found.start[at]}",
        )
        check_failure(failure, now)
        failures.append(failure)
    return add_failures(failures, known_modes())


def _on_record(history: StateHistory, found: Stops) -> Bools:
    """Whether a failure of the asset, or of a part of it, falls into the stop.

    One that was raised here counts at the time it was raised for too, so it stays raised if it is edited or voided.
    """
    failures = read_frame(
        Failure.objects.all(),
        asset=("asset", int),
        path=("asset__path", str),
        time=(Hours("time"), float),
        downtime=("downtime_hours", float),
        key=("key", str),
        voided=(Hours("voided_at"), float),
    )
    start = milliseconds(failures["time"].to_numpy())
    end = np.maximum(start + 1, milliseconds((failures["time"] + failures["downtime"].fillna(0)).to_numpy()))
    spans: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for failure, first, last in zip(failures.itertuples(), start.tolist(), end.tolist(), strict=True):
        if raised := _KEY.fullmatch(failure.key):
            owner, time = map(int, raised.groups())
            spans[owner].append((time, time + 1))
        if raised or np.isnan(failure.voided):
            for owner in (failure.asset, *([] if raised else ancestor_ids(failure.path))):
                spans[owner].append((first, last))
    taken = np.zeros(len(found.asset), bool)
    for at, asset in enumerate(history.assets):
        if spans[asset.pk]:
            own, (starts, ends) = found.asset == at, np.sort(np.array(spans[asset.pk]), axis=0).T
            taken[own] = np.searchsorted(starts, found.end[own]) > np.searchsorted(ends, found.began[own], "right")
    return taken
