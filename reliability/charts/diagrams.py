from django.utils.translation import gettext as _

from common.charts import Chart, bars, line
from common.formatting import figure
from reliability.charts.axes import MOST_BARS, named_axis
from reliability.charts.diagram_layout import chance
from reliability.fleet.diagrams import Solution


def diagram_charts(solution: Solution) -> list[Chart]:
    if solution.curve is None or solution.reliability is None:
        return []
    diagram, parts = solution.diagram, solution.ranking[:MOST_BARS]
    names = {"reliability": chance(solution.reliability), "mission": figure(diagram.mission, diagram.unit)}
    charts = [
        Chart(
            _("Reliability over the mission"),
            _("The chance of no system failure is %(reliability)s at %(mission)s.") % names,
            [line(_("System"), solution.times[::10], solution.curve[::10])],
            x_title=diagram.unit,
            y_title=_("Reliability"),
        )
    ]
    if len(parts) > 1:
        gains = [bars(_("Gain"), range(len(parts)), [node.gain for node in parts])]
        summary = _("How much the system's reliability would rise if that part never failed.")
        layout = {"xaxis": named_axis([node.block for node in parts]), "yaxis": {"exponentformat": "e"}}
        charts.append(Chart(_("Which part matters most"), summary, gains, layout=layout))
    return charts
