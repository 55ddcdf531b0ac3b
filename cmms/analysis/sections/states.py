"""Each asset's time in each state, and its availability."""

from collections.abc import Iterator
from typing import Any

from common.formatting import figure, percent
from reliability.history.states import load_states
from reliability.operations.states import asset_rows


def value(options: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {name: row[name] for name in ("asset", "shares", "availability", "reason", "degraded", "down", "hours")}
        | {name: row[name] and row[name].isoformat() for name in ("start", "end")}
        for row in asset_rows(load_states())
    ]


def as_text(rows: list[dict[str, Any]]) -> Iterator[str]:
    from cmms.analysis.text import Column, table

    def share(fraction: float) -> str:
        return percent(fraction, 2)

    assets: list[Column] = [("Asset", "asset", str), ("From", "start", str), ("Until", "end", str)]
    assets += [("Hours", "hours", figure), ("Available", "availability", share)]
    assets += [("Degraded", "degraded", share), ("Down", "down", share)]
    yield from ("", "State logs", "==========", *table(rows, assets), "")
    shares = [
        {"asset": row["asset"], "state": state, "share": fraction}
        for row in rows
        for state, fraction in sorted(row["shares"].items(), key=lambda item: -item[1])
    ]
    yield from table(shares, [("Asset", "asset", str), ("State", "state", str), ("Share", "share", share)])
    if reasons := [row for row in rows if row["reason"]]:
        yield ""
        yield from table(reasons, [("Asset", "asset", str), ("Why no availability", "reason", str)])
