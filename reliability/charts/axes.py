"""Axes that several charts share."""

import math
from collections.abc import Sequence
from typing import Any

from django.utils.text import Truncator

from common.charts import Trace
from common.formatting import figure
from common.ragged import Floats

MOST_BARS = 20
MOST_RANKED = 12
SHARE_AXIS = {"tickformat": ".3~%"}
LABEL_LETTERS = 18


def named_axis(labels: Sequence[object]) -> dict[str, Any]:
    """An axis by position, since plotly would merge equal names and take codes such as 2301 for numbers."""
    names = [Truncator(str(label)).chars(LABEL_LETTERS) for label in labels]
    ticks = {"tickmode": "array", "tickvals": list(range(len(names))), "ticktext": names}
    return ticks | {"zeroline": False, "ticklabeloverflow": "allow"}


def ranked_axis(labels: Sequence[str]) -> dict[str, Any]:
    """For horizontal bars at 0, 1, 2..., the first on top. Labels may repeat, and are cut to fit a phone."""
    texts = [label if len(label) <= 22 else f"{label[:21]}…" for label in labels]
    return {"tickvals": list(range(len(labels))), "ticktext": texts, "autorange": "reversed", "showgrid": False}


def sideways(trace: Trace) -> Trace:
    return trace | {"orientation": "h", "hoverinfo": "x+name"}


def log_axis(ages: Floats) -> dict[str, Any]:
    """Left to itself, plotly labels the ticks between two powers of ten with a bare digit."""
    low, high = math.floor(math.log10(ages.min())), math.ceil(math.log10(ages.max()))
    steps = (1, 2, 5) if high - low <= 2 else (1,)
    ticks = [step * 10.0**power for power in range(low - 1, high + 1) for step in steps]
    return {"type": "log", "tickvals": ticks, "ticktext": [figure(tick) for tick in ticks]}
