import django_tables2 as tables
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from assets.tables.tree import AssetColumn
from common.tables import FigureColumn, Table
from tenants.tables.custom import WithCustomColumns
from workorders.models.failures import KEEPS_PART, Failure, FailureCode


class FailureTable(WithCustomColumns):
    time = tables.DateTimeColumn(verbose_name=_("Failed at"), linkify=True)
    asset = AssetColumn()
    component = tables.Column(_("Component"), accessor="component__name")
    failure_code = tables.Column(_("Failure code"), accessor="failure_code__code")
    mode = tables.Column(_("Failure mode"))
    downtime_hours = FigureColumn(_("Downtime (h)"))
    status = tables.Column(_("Status"), empty_values=(), orderable=False)
    waiting_hours = FigureColumn(_("Waiting (h)"), visible=False)
    delay_minutes = FigureColumn(_("Delay caused (min)"), visible=False)
    reference = tables.Column(_("Reference"), visible=False)
    action = tables.Column(_("What was done"), visible=False)
    last_ok_at = tables.DateTimeColumn(verbose_name=_("Last seen sound"), visible=False)
    cause = tables.Column(_("Cause"), visible=False)
    description = tables.Column(_("Description"), visible=False)

    def render_status(self, record: Failure) -> str:
        return self.value_status(record) or self.default

    def value_status(self, record: Failure) -> str:
        if record.voided_at:
            return pgettext("state", "Void")
        marks = [
            (_("Still down"), record.is_open),
            (record.get_action_display(), record.action in KEEPS_PART),
            (_("Not counted"), not record.is_counted),
        ]
        return ", ".join(str(label) for label, applies in marks if applies)


class FoundFailureTable(FailureTable):
    """With the words that a search may have matched."""

    description = tables.Column(_("Description"))
    reference = tables.Column(_("Reference"))

    def render_description(self, value: str) -> str:
        return Truncator(value).chars(120)


class FailureCodeTable(Table):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))
    parent = tables.Column(_("Group"), accessor="parent__code")
    counted = tables.BooleanColumn(verbose_name=_("Counts as a failure"))
    is_active = tables.BooleanColumn(verbose_name=_("Offered on the failure form"))

    def render_name(self, record: FailureCode) -> str:
        return record.local_name
