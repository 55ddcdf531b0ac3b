"""Where the time went, according to the state log."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from django.utils import timezone
from django.utils.translation import gettext as _

from common.formatting import figure
from common.frames import to_times
from common.ragged import Floats, ratio, total
from reliability.history.states import StateHistory
from reliability.operations.chains import CLASSES, MOST_STATES, Chain, Row, named, no_class, solve
from reliability.stats.state_timeline import MS_PER_HOUR, Rank, Tally, hours_between, tally
from reliability.unknowns import known

_SHARES = {"up": Rank.UP, "degraded": Rank.DEGRADED, "down": Rank.DOWN, "unclassed": Rank.UNCLASSED}


@dataclass(frozen=True)
class StateReport:
    """Observed figures, all assets together. Durations are hours, and frequencies per hour."""

    hours: float
    availability: float | None
    frequency: float | None
    mean_up: float | None
    mean_not_up: float | None
    assets: list[Row]
    states: list[Row]
    classes: list[Row]
    transitions: list[Row]
    periods: list[Row]
    markov: Chain | None
    notes: list[str]


def _times(milliseconds: np.ndarray) -> list[datetime | None]:
    return to_times(milliseconds / MS_PER_HOUR)


def _class_shares(hours: Floats) -> Row:
    shares = {name: known(ratio(hours[rank], hours.sum())[0]) for name, rank in _SHARES.items()}
    return {"availability": None if shares["unclassed"] else shares["up"], **shares}


def asset_rows(history: StateHistory) -> list[Row]:
    stays, size, ranks = history.stays, len(history.states), history.ranks
    hours = total(stays.asset * size + stays.state, stays.hours, len(history.assets) * size).reshape(-1, size)
    rows = []
    for asset, own, start, end in zip(
        history.assets, hours, _times(history.windows.start), _times(history.windows.end), strict=True
    ):
        shares = {history.states[at].code: float(own[at] / own.sum()) for at in np.flatnonzero(own)}
        reason = None
        if not shares:
            reason = _("The log covers no time of this asset in this period.")
        elif unclassed := [history.states[at].code for at in np.flatnonzero(own * (ranks == Rank.UNCLASSED))]:
            reason = no_class(unclassed)
        window = {"start": start, "end": end} if shares else {"start": None, "end": None}
        by_class = _class_shares(total(ranks, own, len(Rank)))
        rows.append(
            {"asset": asset.code, "asset_id": asset.pk, "shares": shares, **by_class, "reason": reason}
            | {"hours": float(own.sum()), **window}
        )
    return rows


def _observed(counted: Tally, at: int) -> Row:
    hours, stays, whole = float(counted.hours[at]), int(counted.stays[at]), float(counted.hours.sum())
    return {
        "hours": hours,
        "share": hours / whole,
        "stays": stays,
        "frequency": stays / whole,
        "mean_stay": hours / stays if stays else None,
        "cycle": whole / stays if stays else None,
    }


def state_report(history: StateHistory) -> StateReport | None:
    """None if the log covers no time."""
    stays, states, ranks = history.stays, history.states, history.ranks
    if not len(stays.state):
        return None
    counted = tally(stays, len(states))
    seen = np.flatnonzero(counted.hours)
    by_class = tally(stays.merged(ranks[stays.state]), len(Rank))
    availability = _class_shares(by_class.hours)["availability"]
    # A stay that the end of the log cuts short adds its time but no transition.
    losses = int(by_class.transitions[by_class.source == Rank.UP].sum())
    returns = int(by_class.transitions[by_class.target == Rank.UP].sum())
    whole, up = float(counted.hours.sum()), float(by_class.hours[Rank.UP])
    rates = [known(ratio(top, bottom)[0]) for top, bottom in ((losses, whole), (up, losses), (whole - up, returns))]
    chain = _chain(history, counted) if 1 < len(seen) <= MOST_STATES else None
    long_run = {row["state"]: row["share"] for row in chain.states} if chain else {}
    state_rows = [
        {"state": states[at].code, "state_id": states[at].pk, "name": states[at].name}
        | {"state_class": states[at].state_class or None, **_observed(counted, at)}
        | {"model_share": long_run.get(states[at].code)}
        for at in sorted(seen.tolist(), key=lambda at: (ranks[at] == Rank.UP, -counted.hours[at]))
    ]
    transitions = [
        {"source": states[source].code, "target": states[target].code, "count": int(count), "rate": float(rate)}
        for source, target, count, rate in zip(
            counted.source, counted.target, counted.transitions, counted.rate, strict=True
        )
    ]
    frequency, mean_up, mean_not_up = rates if availability is not None else (None, None, None)
    assets = asset_rows(history)
    return StateReport(
        whole,
        availability,
        frequency,
        mean_up,
        mean_not_up,
        assets,
        state_rows,
        [{"state_class": name, **_observed(by_class, _SHARES[name])} for name in CLASSES],
        sorted(transitions, key=lambda row: -row["count"]),
        _periods(history),
        chain,
        _notes(history, counted, assets),
    )


def _chain(history: StateHistory, counted: Tally) -> Chain:
    rates = np.zeros((len(history.states), len(history.states)))
    rates[counted.source, counted.target] = counted.rate
    seen = np.flatnonzero(counted.hours)
    states = [history.states[at] for at in seen]
    start = max(range(len(seen)), key=lambda at: (states[at].state_class == "up", counted.hours[seen[at]]))
    return solve([s.code for s in states], [s.state_class for s in states], rates[np.ix_(seen, seen)], start, "h")


def _periods(history: StateHistory) -> list[Row]:
    """Days, or months for a log of over four months."""
    stays, zone = history.stays, timezone.get_current_timezone()
    first, last = (timezone.localdate(time) for time in _times(np.array([stays.start.min(), stays.end.max()])))
    periods = pd.period_range(first, last, freq="D" if (last - first).days <= 125 else "M")
    days = [period.start_time.date() for period in (*periods, periods[-1] + 1)]
    edges = [round(datetime(day.year, day.month, day.day, tzinfo=zone).timestamp() * 1000) for day in days]
    hours = hours_between(stays.merged(history.ranks[stays.state]), edges, len(Rank)).round(6)
    return [
        {"start": day, "hours": float(own.sum()), **_class_shares(own)}
        for day, own in zip(days, hours.T, strict=False)
        if own.sum()
    ]


def _notes(history: StateHistory, counted: Tally, assets: list[Row]) -> list[str]:
    notes = []
    if len(unclassed := np.flatnonzero(counted.hours * (history.ranks == Rank.UNCLASSED))):
        notes.append(no_class(history.states[at].code for at in unclassed))
    if quiet := counted.hours[-1]:
        notes.append(_("For %(time)s no alarm was active. That time counts as up.") % {"time": figure(quiet, "h")})
    unknown = (history.windows.end - history.windows.start).sum() - (history.stays.end - history.stays.start).sum()
    if unknown:
        message = _("For %(time)s the log gives no state, or nothing was recorded. That time is left out.")
        notes.append(message % {"time": figure(unknown / MS_PER_HOUR, "h")})
    if empty := [row["asset"] for row in assets if not row["hours"]]:
        notes.append(_("The log covers no time of these assets in this period: %(codes)s.") % {"codes": named(empty)})
    if np.count_nonzero(counted.hours) > MOST_STATES:
        notes.append(_("With over %(most)s states no Markov model is made.") % {"most": MOST_STATES})
    return notes
