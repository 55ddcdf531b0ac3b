"""The tables of the studies of repairable units and risk factors. Their rows are dictionaries."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.formatting import figure
from common.links import link
from common.tables import FigureColumn, Table
from reliability.models.results import Trend
from reliability.tables.columns import LabelColumn, ScoreColumn
from reliability.tables.meanings import FACTORS, TESTS, UNITS


def p_value(p: float | None) -> str:
    return f"< {figure(0.001)}" if p is not None and p < 0.001 else figure(p, digits=2)


class PValueColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return p_value(value)


class CumulativeTable(Table):
    download_only = True
    time = FigureColumn(_("Exposure"))
    mean = FigureColumn(_("Failures for each unit"))
    lower = FigureColumn(_("Lower bound"))
    upper = FigureColumn(_("Upper bound"))


class TrendTestTable(Table):
    meanings = TESTS
    test = tables.Column(_("Test"))
    finds = tables.Column(_("Best at finding"))
    statistic = FigureColumn(_("Statistic"))
    p = PValueColumn(_("p"))
    trend = LabelColumn(_("Verdict"), Trend.choices)


class ChangeTable(Table):
    meanings = UNITS
    period = tables.Column(_("Period"))
    failures = FigureColumn(_("Failures"))
    exposure = FigureColumn(_("Exposure"), unit_from="unit")
    mtbf = FigureColumn(_("MTBF"), unit_from="unit")
    unit = tables.Column(_("Unit of measure"), visible=False)


class StudiedUnitTable(Table):
    meanings = UNITS
    code = tables.Column(_("Unit"), linkify=lambda record: link("asset-detail", record["id"]))
    failures = FigureColumn(_("Failures"))
    exposure = FigureColumn(_("Exposure"), unit_from="unit")
    unit = tables.Column(_("Unit of measure"), visible=False)
    laplace_z = ScoreColumn(_("Laplace z"))
    trend = LabelColumn(_("Trend"), Trend.choices)


class EffectTable(Table):
    meanings = FACTORS
    label = tables.Column(_("Factor"))
    ratio = FigureColumn(_("Hazard ratio"))
    lower = FigureColumn(_("Lower bound"))
    upper = FigureColumn(_("Upper bound"))
    estimate = FigureColumn(_("Estimate"))
    error = FigureColumn(_("Error"))
    wald = FigureColumn(_("Wald χ²"))
    p = PValueColumn(_("p"))
    proportionality_p = PValueColumn(_("Proportionality p"))


class SystemTable(Table):
    system = tables.Column(_("System"))
    failures = FigureColumn(_("Failures"))
    rate = FigureColumn(_("Mean hazard"))
    lower = FigureColumn(_("Lower bound"))
    upper = FigureColumn(_("Upper bound"))
    drivers = tables.Column(_("What goes with it"))
