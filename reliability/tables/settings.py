import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import Table
from reliability.models.settings import ComponentPolicy, UnitPolicy
from reliability.tables.columns import MoneyColumn, ShareColumn


class ComponentPolicyTable(Table):
    component = tables.Column(_("Component"), linkify=True, order_by="component__code")
    mode = tables.Column(_("Failure mode"), default=_("All modes"))
    cost_preventive = MoneyColumn(_("Planned change"), "cost_preventive")
    cost_failure = MoneyColumn(_("Failure"), "cost_failure")
    reliability_target = ShareColumn(_("Reliability target"), "reliability_target")
    inspectable = tables.BooleanColumn(verbose_name=_("Found by inspection"))
    edit = tables.Column("", "pk", orderable=False, exclude_from_export=True)

    class Meta(Table.Meta):
        empty_text = _("None yet. Until then, costs come from closed work orders or from the analysis settings.")

    def render_edit(self, record: ComponentPolicy) -> str:
        return format_html('<a href="{}">{}</a>', link("componentpolicy-edit", record.pk), _("Edit"))


class UnitPolicyTable(Table):
    asset = tables.Column(_("Unit"), linkify=True, order_by="asset__code")
    cost_overhaul = MoneyColumn(_("Overhaul"), "cost_overhaul")
    cost_failure = MoneyColumn(_("Failure"), "cost_failure")
    edit = tables.Column("", "pk", orderable=False, exclude_from_export=True)

    class Meta(Table.Meta):
        empty_text = _("None yet. Add the costs of an overhaul and of a failure, for a unit or a fleet.")

    def render_edit(self, record: UnitPolicy) -> str:
        return format_html('<a href="{}">{}</a>', link("unitpolicy-edit", record.pk), _("Edit"))
