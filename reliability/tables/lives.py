"""The lives behind a fit: as they are now, and as a study kept them."""

from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.utils import formats, timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.formatting import percent
from common.links import link
from common.tables import FigureColumn, Table


class BaseLifeTable(Table):
    """Rows are dictionaries, with the id of the failure that ended a life under `failure_key`."""

    failure_key = "failure_id"
    started_at = tables.Column(_("From"))
    ended_at = tables.Column(_("To"))
    entry_age = FigureColumn(_("Age when first watched"), unit_from="unit", empty_values=(None, 0))
    last_ok_age = FigureColumn(_("Age when last sound"), unit_from="unit")
    age = FigureColumn(_("Age"), unit_from="unit", empty_values=())
    unit = tables.Column(_("Unit of measure"), visible=False)
    outcome = tables.Column(_("Outcome"), empty_values=())
    left_out = tables.Column(_("Left out because"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No lives.")

    def value_outcome(self, record: dict[str, Any]) -> str:
        if record["running"]:
            return gettext("Suspension: still running")
        outcome = gettext("Failure") if record["failed"] else gettext("Suspension")
        marks = {"repeat": gettext("repeat visit"), "repaired": gettext("repaired in place")}
        return " · ".join(filter(None, [outcome, record["mode"], *(marks[name] for name in marks if record.get(name))]))

    def render_outcome(self, record: dict[str, Any]) -> str:
        if not (failure := record[self.failure_key]):
            return self.value_outcome(record)
        return format_html('<a href="{}">{}</a>', link("failure-detail", failure), self.value_outcome(record))


class LifeTable(BaseLifeTable):
    """A row has a life's fields, its `position`, and whether a planner has `excluded` it."""

    position = tables.Column(_("Position"), linkify=True)
    exclude_link = tables.Column("", "failure_id", exclude_from_export=True)

    class Meta(BaseLifeTable.Meta):
        sequence = ("position", "started_at", "ended_at", "entry_age", "last_ok_age", "...")

    def render_position(self, value: Asset) -> str:
        return value.code

    def render_exclude_link(self, value: int, record: dict[str, Any]) -> str:
        if record["left_out"] and not record["excluded"]:
            return self.default
        route, label = ("life-include", _("Count again")) if record["excluded"] else ("life-exclude", _("Exclude"))
        return format_html('<a href="{}">{}</a>', link(route, value, next=record["back"]), label)


class StoredTimeColumn(tables.Column):
    def render(self, value: str) -> str:
        return formats.localize(timezone.localtime(self.value(value)))

    def value(self, value: str) -> datetime:
        return datetime.fromisoformat(value)


class StudiedLifeTable(BaseLifeTable):
    """Rows of a study's snapshot. They link to the records as those stand today."""

    failure_key = "failure"
    code = tables.Column(_("Position"), empty_values=())
    side = tables.Column(_("Population"))
    started_at = StoredTimeColumn(_("From"))
    ended_at = StoredTimeColumn(_("To"))
    count = FigureColumn(_("Parts"))
    lasts = tables.Column(attrs=FigureColumn.attrs)

    class Meta(BaseLifeTable.Meta):
        sequence = ("code", "side", "...", "count", "outcome", "lasts", "left_out")

    def value_code(self, value: str) -> str:
        return value or gettext("Imported")

    def render_code(self, value: str, record: dict[str, Any]) -> str:
        url = link("asset-detail", record["position"]) if value else link("importedlife-detail", record["imported"])
        return format_html('<a href="{}">{}</a>', url, self.value_code(value))

    def value_lasts(self, value: float) -> float:
        return value

    def render_lasts(self, value: float) -> str:
        return percent(value)
