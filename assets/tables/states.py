import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.tables.tree import AssetColumn
from common.tables import Table


class StateTable(Table):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))
    state_class = tables.Column(_("Class"))
    is_failure = tables.BooleanColumn(verbose_name=_("Is a failure"))


class EntryTable(Table):
    time = tables.DateTimeColumn("SECONDS_FORMAT", verbose_name=_("Time"))
    end = tables.DateTimeColumn("SECONDS_FORMAT", verbose_name=_("End"))
    asset = AssetColumn()
    state = tables.Column(_("State"), accessor="state__code", linkify=lambda record: record.state.get_absolute_url())
    state_name = tables.Column(_("State name"), accessor="state__name")
    state_class = tables.Column(_("Class"), accessor="state__state_class")
