from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.formatting import fixed, money, percent
from common.links import link
from common.tables import FigureColumn, Table
from reliability import reasons, sentences
from reliability.models.results import AssetResult
from reliability.models.settings import ComponentPolicy, UnitPolicy
from reliability.models.suggestions import Suggestion
from reliability.tables.meanings import LIVES, POSITIONS, SAVING, UNITS
from tenants.scoping import current_organisation


class KnownFirstColumn(FigureColumn):
    """Unknown figures sort last, whichever way the column runs and whichever the database."""

    def order(self, queryset: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        field = F(str(self.accessor))
        return queryset.order_by((field.desc if is_descending else field.asc)(nulls_last=True), "pk"), True


class MoneyColumn(KnownFirstColumn):
    def render(self, value: Any, record: Any) -> str:
        return money(value, current_organisation().currency)


class ShareColumn(KnownFirstColumn):
    def render(self, value: Any, record: Any) -> str:
        return percent(value)


class ScoreColumn(KnownFirstColumn):
    def render(self, value: Any, record: Any) -> str:
        return fixed(value)


def _use(label: Any, accessor: str) -> KnownFirstColumn:
    return KnownFirstColumn(label, accessor, unit_from="unit")


def _with_note(text: Any, note: str) -> str:
    return format_html('<span>{}<br><span class="small fw-normal text-body-secondary">{}</span></span>', text, note)


class SuggestionTable(Table):
    meanings = SAVING
    action = tables.Column(_("What to do, and why"), empty_values=(), orderable=False)
    kind = tables.Column(_("Kind"))
    why = tables.Column(_("Why"), empty_values=(), visible=False)
    yearly_saving = MoneyColumn(_("Yearly saving"), "yearly_saving", empty_values=())

    class Meta(Table.Meta):
        empty_text = _("No suggestions. They appear when the failures on record call for a change.")

    def render_action(self, record: Suggestion) -> str:
        anchor = format_html('<a href="{}">{}</a>', record.get_absolute_url(), sentences.action(record))
        return _with_note(anchor, sentences.why(record))

    def value_action(self, record: Suggestion) -> str:
        return sentences.action(record)

    def value_why(self, record: Suggestion) -> str:
        return sentences.why(record)


class SnoozedTable(SuggestionTable):
    snoozed_until = tables.Column(_("Snoozed until"))


class DecidedTable(SuggestionTable):
    decided_at = tables.Column(_("Decided"))
    decided_by = tables.Column(_("By"))


class ComponentTable(Table):
    meanings = LIVES
    component = tables.Column(
        _("Component"), linkify=lambda record: record.get_absolute_url(), order_by=("component__code", "mode")
    )
    mode = tables.Column(_("Failure mode"))
    failures = KnownFirstColumn(_("Failures"), "failures")
    suspensions = KnownFirstColumn(_("Suspensions"), "suspensions")
    shape = KnownFirstColumn(_("Shape β"), "shape")
    scale = _use(_("Scale η"), "scale")
    advice = tables.Column(_("Advice"))
    interval = _use(_("Interval"), "interval")
    unit = tables.Column(_("Unit of measure"), visible=False)
    yearly_saving = MoneyColumn(_("Yearly saving"), "yearly_saving")

    class Meta(Table.Meta):
        empty_text = _("No results yet. They need failures that name a component.")


class ModeTable(ComponentTable):
    mode = tables.Column(_("Failure mode"), linkify=lambda record: record.get_absolute_url())

    class Meta(ComponentTable.Meta):
        exclude = ("component", "yearly_saving")
        sequence = ("mode", "...")


class UnitTable(Table):
    meanings = UNITS
    asset = tables.Column(_("Unit"), linkify=True, order_by="asset__code")
    failures = KnownFirstColumn(_("Failures"), "failures")
    exposure = _use(_("Exposure"), "exposure")
    mtbf = _use(_("MTBF"), "mtbf")
    current_mtbf = _use(_("Current MTBF"), "current_mtbf")
    unit = tables.Column(_("Unit of measure"), visible=False)
    laplace_z = ScoreColumn(_("Laplace z"), "laplace_z")
    trend = tables.Column(_("Trend"))
    availability = ShareColumn(_("Availability"), "availability")
    advice = tables.Column(_("Advice"))

    class Meta(Table.Meta):
        empty_text = _("No results yet. They appear a few minutes after the first units are recorded.")

    def render_trend(self, value: str, record: AssetResult) -> str:
        if not record.alert:
            return value
        return format_html('<span>{} <span class="badge text-bg-danger">{}</span></span>', value, gettext("Alert"))

    def value_trend(self, value: str) -> str:
        return value


class PositionTable(Table):
    meanings = POSITIONS
    asset = tables.Column(_("Position"), linkify=True, order_by="asset__code")
    advice = tables.Column(_("Advice"))
    interval = _use(_("Interval"), "interval")
    age = KnownFirstColumn(_("Age"), "age", unit_from="unit", empty_values=())
    due_on = tables.Column(_("Due"))
    unit = tables.Column(_("Unit of measure"), visible=False)

    def render_advice(self, value: str, record: AssetResult) -> str:
        return value if record.interval else _with_note(value, reasons.reason(record))

    def value_advice(self, value: str) -> str:
        return value


class LifeTable(Table):
    """Rows are dictionaries: a life's fields, its `position`, and the planner's `exclusion` if there is one."""

    position = tables.Column(_("Position"), linkify=True)
    started_at = tables.Column(_("From"))
    ended_at = tables.Column(_("To"))
    entry_age = FigureColumn(_("Age when first watched"), unit_from="unit", empty_values=(None, 0))
    age = FigureColumn(_("Age"), unit_from="unit", empty_values=())
    unit = tables.Column(_("Unit of measure"), visible=False)
    outcome = tables.Column(_("Outcome"), empty_values=())
    left_out = tables.Column(_("Left out because"))
    exclude_link = tables.Column("", "failure_id", exclude_from_export=True)

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No lives.")

    def render_position(self, value: Asset) -> str:
        return value.code

    def value_outcome(self, record: dict[str, Any]) -> str:
        if record["running"]:
            return gettext("Suspension: still running")
        outcome = gettext("Failure") if record["failed"] else gettext("Suspension")
        return f"{outcome} · {record['mode']}" if record["mode"] else outcome

    def render_outcome(self, record: dict[str, Any]) -> str:
        if not record["failure_id"]:
            return self.value_outcome(record)
        return format_html(
            '<a href="{}">{}</a>', link("failure-detail", record["failure_id"]), self.value_outcome(record)
        )

    def render_exclude_link(self, value: int, record: dict[str, Any]) -> str:
        if record["left_out"] and not record["excluded"]:
            return self.default
        route, label = ("life-include", _("Count again")) if record["excluded"] else ("life-exclude", _("Exclude"))
        return format_html('<a href="{}">{}</a>', link(route, value, next=record["back"]), label)


class ComponentPolicyTable(Table):
    component = tables.Column(_("Component"), linkify=True, order_by="component__code")
    mode = tables.Column(_("Failure mode"), default=_("All modes"))
    cost_preventive = MoneyColumn(_("Planned change"), "cost_preventive")
    cost_failure = MoneyColumn(_("Failure"), "cost_failure")
    reliability_target = ShareColumn(_("Reliability target"), "reliability_target")
    inspectable = tables.BooleanColumn(verbose_name=_("Found by inspection"))
    edit = tables.Column("", "pk", orderable=False, exclude_from_export=True)

    def render_edit(self, record: ComponentPolicy) -> str:
        return format_html('<a href="{}">{}</a>', link("componentpolicy-edit", record.pk), _("Edit"))


class UnitPolicyTable(Table):
    asset = tables.Column(_("Unit"), linkify=True, order_by="asset__code")
    cost_overhaul = MoneyColumn(_("Overhaul"), "cost_overhaul")
    cost_failure = MoneyColumn(_("Failure"), "cost_failure")
    edit = tables.Column("", "pk", orderable=False, exclude_from_export=True)

    def render_edit(self, record: UnitPolicy) -> str:
        return format_html('<a href="{}">{}</a>', link("unitpolicy-edit", record.pk), _("Edit"))
