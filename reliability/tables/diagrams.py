from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from reliability.charts.diagram_layout import chance
from reliability.tables.columns import Computed
from reliability.tables.meanings import BLOCKS


class ChanceColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return chance(value)


class DiagramTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    model = tables.Column(_("Asset model"), linkify=True)
    mission = FigureColumn(_("Mission length"), unit_from="unit")
    unit = tables.Column(_("Unit of measure"), visible=False)

    class Meta(Table.Meta):
        empty_text = _("No diagram yet. Add one for an asset model, then give it parts and groups.")


class BlockTable(Computed):
    meanings = BLOCKS
    name = tables.Column(_("Block"), "block")
    group = tables.Column(_("In the group"), "block__parent")
    copies = FigureColumn(_("Copies"), "block__copies")
    basis = tables.Column(_("Basis"))
    reliability = ChanceColumn(_("Reliability of one"))
    gain = FigureColumn(_("Gain if it never failed"))
