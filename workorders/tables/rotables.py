from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from assets.models.rotables import Movement, Rotable
from assets.tables.tree import AssetColumn
from common.formatting import figure
from common.tables import FigureColumn, Table
from workorders.filters.rotables import STATES
from workorders.rotable_ages import Standing, standings

LIMIT_BADGES = {
    "over": ("danger", _("Past its limit")),
    "near": ("warning", _("Near its limit")),
    "unknown": ("warning", _("Use unknown")),
}


def _worked_out(label: Any, **kwargs: Any) -> tables.Column:
    return tables.Column(label, accessor="pk", orderable=False, **kwargs)


class RotableTable(Table):
    serial = tables.Column(_("Serial number"), linkify=True)
    component = tables.Column(_("Component"), accessor="component__code")
    where = _worked_out(_("Where"))
    age = _worked_out(_("Age"), attrs=FigureColumn.attrs)
    unit = _worked_out(_("Unit of measure"), visible=False)
    life_limit = FigureColumn(_("Life limit"))
    warning = _worked_out(_("Warning"))
    warranty_end = tables.DateColumn(verbose_name=_("Warranty until"))

    @cached_property
    def standings(self) -> dict[int, Standing]:
        return standings([row.record for row in self.paginated_rows])

    def value_where(self, record: Rotable) -> str:
        standing = self.standings[record.pk]
        return standing.position.code if standing.position else str(STATES[standing.state])

    def render_where(self, record: Rotable) -> str:
        place = self.standings[record.pk].position
        return (
            format_html('<a href="{}">{}</a>', place.get_absolute_url(), place.code)
            if place
            else self.value_where(record)
        )

    def value_age(self, record: Rotable) -> float | None:
        return self.standings[record.pk].age

    def render_age(self, record: Rotable) -> str:
        return figure(self.value_age(record), self.value_unit(record))

    def render_life_limit(self, record: Rotable) -> str:
        return figure(record.life_limit, self.value_unit(record))

    def value_life_limit(self, value: float) -> float:
        return value

    def value_unit(self, record: Rotable) -> str:
        return self.standings[record.pk].unit

    def value_warning(self, record: Rotable) -> str:
        return self.standings[record.pk].warning

    def render_warning(self, record: Rotable) -> str:
        badge = LIMIT_BADGES.get(self.standings[record.pk].limit_status)
        return format_html('<span class="badge text-bg-{}">{}</span>', *badge) if badge else "—"


class MovementTable(Table):
    time = tables.DateTimeColumn(verbose_name=_("Time"), linkify=True)
    serial = tables.Column(
        _("Serial number"), accessor="rotable__serial", linkify=lambda record: record.rotable.get_absolute_url()
    )
    component = tables.Column(_("Component"), accessor="rotable__component__code")
    action = tables.Column(_("Action"))
    position = AssetColumn("position", _("Position"))
    nature = _worked_out(_("Kind"))
    reason = tables.Column(_("Reason"))
    voided_at = tables.DateColumn(verbose_name=_("Voided"))

    def value_nature(self, record: Movement) -> str:
        if record.planned is not None:
            return str(_("Planned") if record.planned else _("Unplanned"))
        return "" if record.as_new is None else str(_("As good as new") if record.as_new else _("Keeps its age"))

    def render_nature(self, record: Movement) -> str:
        return self.value_nature(record) or "—"
