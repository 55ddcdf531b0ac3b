from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.charts import Chart, bars, line
from common.formatting import figure, percent
from reliability.charts.axes import MOST_BARS, named_axis
from reliability.fleet.pareto import Ranking


def pareto_chart(ranking: Ranking, measure: StrOrPromise) -> Chart | None:
    shown = [bar for bar in ranking.bars if bar.cumulative is not None][:MOST_BARS]
    if not shown or len(ranking.bars) < 2:
        return None
    few = next((n for n, bar in enumerate(ranking.bars, 1) if (bar.cumulative or 0) >= 0.8 - 1e-12), 1)
    names = {"few": figure(few), "all": figure(len(ranking.bars)), "share": percent(ranking.bars[few - 1].cumulative)}
    summary = _("The first %(few)s of %(all)s make up %(share)s of the total on record.") % names
    places = range(len(shown))
    columns = bars(measure, places, [bar.value for bar in shown]) | {"hovertext": [bar.label for bar in shown]}
    running = line(_("Cumulative share"), places, [bar.cumulative for bar in shown])
    share_axis = {"overlaying": "y", "side": "right", "range": [0, 1.05], "tickformat": ".0%", "showgrid": False}
    return Chart(
        _("The largest first"),
        summary,
        [columns, running | {"yaxis": "y2", "mode": "lines+markers"}],
        y_title=measure,
        layout={"xaxis": named_axis([bar.code or bar.name for bar in shown]), "yaxis2": share_axis | {"dtick": 0.2}},
    )
