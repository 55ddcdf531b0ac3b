from typing import Any

from common.charts import Chart, bars

IN_CHART = 12


def ranked_bars(title: str, summary: str, labels: list[str], series: dict[str, list[Any]], **layout: Any) -> Chart:
    traces = [
        bars(name, values, labels, pattern) | {"orientation": "h"}
        for (name, values), pattern in zip(series.items(), ("", "/"), strict=False)
    ]
    return Chart(title, summary, traces, layout={"yaxis": {"autorange": "reversed", "type": "category"}, **layout})
