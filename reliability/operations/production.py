"""OEE from shift records: in all, by asset and over time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.utils import timezone

from common.frames import Hours, read_frame
from reliability.models.production import AMOUNTS, ShiftRecord
from reliability.operations.chains import Row
from reliability.stats.oee import LOSSES, oee
from reliability.unknowns import known

FACTORS = ("oee", "availability", "performance", "quality")


@dataclass(frozen=True)
class OeeReport:
    """Times and losses are hours."""

    overall: Row
    assets: list[Row]
    periods: list[Row]


def oee_report(records: QuerySet[ShiftRecord]) -> OeeReport | None:
    shifts = read_frame(
        records.filter(voided_at=None),
        asset=("asset__code", str),
        asset_id=("asset", int),
        time=(Hours("time"), float),
        **{name: (name, float) for name in AMOUNTS},
    )
    if shifts.empty:
        return None
    local = pd.to_datetime((shifts["time"] * 3600).round(), unit="s", utc=True)
    local = local.dt.tz_convert(timezone.get_current_timezone()).dt.tz_localize(None)
    step = "D" if (local.max() - local.min()).days <= 125 else "M"
    ids = dict(zip(shifts["asset"], shifts["asset_id"].tolist(), strict=True))
    assets = [{"asset": code, "asset_id": ids[code], **row} for code, row in _grouped(shifts, shifts["asset"])]
    return OeeReport(
        _grouped(shifts, np.zeros(len(shifts)))[0][1],
        sorted(assets, key=lambda row: row["oee"]),
        [{"start": period.start_time.date(), **row} for period, row in _grouped(shifts, local.dt.to_period(step))],
    )


def _grouped(shifts: pd.DataFrame, by: Any) -> list[tuple[Any, Row]]:
    group, keys = pd.factorize(by, sort=True)
    found = oee(
        group,
        len(keys),
        planned=shifts["planned_minutes"] / 60,
        breakdowns=shifts["breakdown_minutes"] / 60,
        setup=shifts["setup_minutes"] / 60,
        minor_stops=shifts["minor_stop_minutes"] / 60,
        cycle=shifts["ideal_cycle_seconds"] / 3600,
        made=shifts["total_count"],
        rejects=shifts["rejects"],
        startup_rejects=shifts["startup_rejects"],
    )
    columns = {name: getattr(found, name) for name in (*FACTORS, "planned", "productive")}
    columns |= dict(zip(LOSSES, found.losses, strict=True))
    return [(key, {name: known(values[at]) for name, values in columns.items()}) for at, key in enumerate(keys)]
