"""The state log, read and resolved into stays."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.db.models import Q
from django.utils import timezone

from assets.models.periods import OutOfService
from assets.models.states import OperatingState, StateClass, StateEntry
from assets.models.tree import Asset
from assets.services.states import milliseconds, read_entries
from common.frames import to_hours
from common.ragged import Ints, ints
from reliability.history.span import STALE_AFTER
from reliability.stats.state_timeline import OPEN, Log, Rank, Spans, Stays, resolve

NO_ALARM = "(no alarm)"
RANKS = {StateClass.UP: Rank.UP, StateClass.DEGRADED: Rank.DEGRADED, StateClass.DOWN: Rank.DOWN, "": Rank.UNCLASSED}
_REACH = int(STALE_AFTER.total_seconds() * 1000)


@dataclass(frozen=True)
class StateHistory:
    """`stays` and `windows` number assets and states by their place in these lists. The last state is `NO_ALARM`."""

    assets: list[Asset]
    states: list[OperatingState]
    windows: Spans
    stays: Stays

    @property
    def ranks(self) -> Ints:
        return _ranks(self.states)


def _ranks(states: list[OperatingState]) -> Ints:
    return ints([RANKS[state.state_class] for state in states])


def _ms(time: datetime) -> int:
    return int(milliseconds(to_hours(time))[0])


def load_states(
    within: Asset | None = None, since: datetime | None = None, until: datetime | None = None
) -> StateHistory:
    """The whole log is read whatever the period: the state at its start may have been entered long before."""
    rows = read_entries(StateEntry.objects.filter(within.subtree("asset") if within else Q()))
    ids = rows["asset"].unique().tolist()
    assets = sorted(Asset.objects.in_bulk(ids).values(), key=lambda asset: asset.code)
    states = [*OperatingState.objects.all(), OperatingState(code=NO_ALARM, state_class=StateClass.UP)]
    asset, state = (
        ints(rows[name].map({record.pk: at for at, record in enumerate(records) if record.pk}))
        for name, records in (("asset", assets), ("state", states))
    )
    log = Log(asset, state, ints(rows["time"]), ints(rows["end"]), rows["is_alarm"].to_numpy())
    windows = _windows(log, assets, since, until)
    return StateHistory(assets, states, windows, resolve(log, _ranks(states), len(states) - 1, windows, _holes(assets)))


def _windows(log: Log, assets: list[Asset], since: datetime | None, until: datetime | None) -> Spans:
    """From an asset's first row to its last, or between its own bounds where those are within reach of the log.

    Bounds further out were set for its failures: the log says nothing of those years.
    """
    start, end = np.full(len(assets), np.iinfo(np.int64).max), np.full(len(assets), OPEN)
    np.minimum.at(start, log.asset, log.start)
    np.maximum.at(end, log.asset, np.maximum(log.start, log.end))
    above = Asset.objects.in_bulk({pk for asset in assets for pk in asset.ancestor_ids})
    now = timezone.now()
    for at, asset in enumerate(assets):
        line = [asset, *(above[pk] for pk in reversed(asset.ancestor_ids))]
        first = next((each.observed_from for each in line if each.observed_from), None)
        last = next((each.observed_until for each in line if each.observed_until), None)
        if first and _ms(first) >= start[at] - _REACH:
            start[at] = _ms(first)
        if last and last <= now and _ms(last) <= end[at] + _REACH:
            end[at] = _ms(last)
        end[at] = min([end[at], *(_ms(each.retired_at) for each in line if each.retired_at)])
    start = np.maximum(start, _ms(since)) if since else start
    end = np.minimum(end, _ms(until)) if until else end
    return Spans(np.arange(len(assets)), start, np.maximum(start, end))


def _holes(assets: list[Asset]) -> Spans:
    periods = list(OutOfService.objects.filter(kind=OutOfService.Kind.UNOBSERVED, voided_at=None))
    found = [
        (at, _ms(period.start), _ms(period.end or timezone.now()))
        for period in periods
        for at, asset in enumerate(assets)
        if period.asset_id in (None, asset.pk, *asset.ancestor_ids)
    ]
    return Spans(*ints(found).reshape(-1, 3).T)
