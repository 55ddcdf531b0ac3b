import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table


class AssetModelTable(Table):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))
    units = FigureColumn(_("Units"))


class ComponentTypeTable(Table):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))
    position_count = FigureColumn(_("Positions"))


class UsedInTable(Table):
    model = tables.Column(_("Asset model"), linkify=True)
    parent = tables.Column(_("Part of"))
    quantity = FigureColumn(_("Quantity"))
