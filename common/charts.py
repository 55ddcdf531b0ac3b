"""Charts, drawn in the browser by plotly. Show one with `{% include "common/chart.html" with chart=... %}`."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
from django.utils.functional import Promise
from django_stubs_ext import StrOrPromise

Trace = dict[str, Any]


@dataclass(frozen=True)
class Chart:
    """`summary` says in words what the chart shows, for those who cannot see it. `layout` is plotly's."""

    title: StrOrPromise
    summary: StrOrPromise
    traces: list[Trace]
    x_title: StrOrPromise = ""
    y_title: StrOrPromise = ""
    layout: dict[str, Any] = field(default_factory=dict)

    def figure(self) -> dict[str, Any]:
        layout = dict(self.layout)
        for axis, title in (("xaxis", self.x_title), ("yaxis", self.y_title)):
            layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
        return _plain({"data": self.traces, "layout": layout})


def line(name: StrOrPromise, x: Iterable[Any], y: Iterable[Any], dash: str = "solid", **style: Any) -> Trace:
    """Give each line of a chart its own `dash`, so that colour is never the only difference."""
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": {"dash": dash, **style}}


def points(name: StrOrPromise, x: Iterable[Any], y: Iterable[Any], symbol: str = "circle", **style: Any) -> Trace:
    marker = {"symbol": symbol, "size": 8, **style}
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}


def bars(name: StrOrPromise, x: Iterable[Any], y: Iterable[Any], pattern: str = "") -> Trace:
    # Over the fill: by default a pattern replaces it, and a thin bar is then a few loose strokes.
    shading = {"shape": pattern, "fillmode": "overlay"}
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"pattern": shading}}


def _plain(value: Any, key: str = "") -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist(), key)
    if isinstance(value, str | Promise):
        # plotly reads tags in its labels, and labels hold users' text.
        return str(value) if key == "hovertemplate" else escape(str(value), quote=False)
    if isinstance(value, dict):
        return {name: _plain(item, name) for name, item in value.items()}
    if isinstance(value, Iterable):
        return [_plain(item, key) for item in value]
    return value
