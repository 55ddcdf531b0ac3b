import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.models.states import StateClass
from common.tables import FigureColumn, Table
from reliability.tables.columns import LabelColumn, ShareColumn, link_column
from reliability.tables.meanings import STATES


class AssetShareTable(Table):
    asset = link_column(_("Asset"), "asset-detail", "asset_id")
    availability = ShareColumn(_("Availability"), places=2)
    degraded = ShareColumn(_("Degraded"), places=2)
    down = ShareColumn(_("Down"), places=2)
    hours = FigureColumn(_("Observed (h)"))
    start = tables.DateTimeColumn(verbose_name=_("From"))
    end = tables.DateTimeColumn(verbose_name=_("Until"))


class ObservedClassTable(Table):
    meanings = STATES
    state_class = LabelColumn(_("Class"), StateClass.choices)
    share = ShareColumn(_("Share of time"), places=3)
    hours = FigureColumn(_("Time (h)"))
    stays = FigureColumn(_("Stays"))
    frequency = FigureColumn(_("Stays an hour"))
    mean_stay = FigureColumn(_("Mean stay (h)"))
    cycle = FigureColumn(_("Cycle time (h)"))


class ObservedStateTable(ObservedClassTable):
    state = link_column(_("State"), "operatingstate-detail", "state_id")
    name = tables.Column(_("Name"))
    model_share = ShareColumn(_("Share in the model"), places=3)

    class Meta(Table.Meta):
        sequence = ("state", "name", "...")


class TransitionTable(Table):
    source = tables.Column(_("From state"))
    target = tables.Column(_("To state"))
    rate = FigureColumn(_("Rate"), digits=4)
    count = FigureColumn(_("Times seen"))


class LongRunTable(Table):
    meanings = STATES
    state = tables.Column(_("State"))
    state_class = LabelColumn(_("Class"), StateClass.choices)
    share = ShareColumn(_("Share of time"), places=3)
    frequency = FigureColumn(_("Frequency"), digits=4)
    mean_stay = FigureColumn(_("Mean stay"), digits=4)
    cycle = FigureColumn(_("Cycle time"), digits=4)


class RateTableTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    unit = tables.Column(_("Rates are"))
    source = tables.Column(_("Source"))
    updated_at = tables.DateTimeColumn(verbose_name=_("Changed"))

    class Meta(Table.Meta):
        empty_text = _("None yet. Add one by typing or pasting the rates between its states.")
