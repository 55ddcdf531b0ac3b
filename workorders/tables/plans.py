from functools import cached_property

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from common.formatting import figure
from common.tables import Table
from workorders.models.plans import Plan
from workorders.schedule.hours import in_calendar_hours
from workorders.schedule.tracks import Track


class PlanTable(Table):
    code = tables.Column(_("Plan"), linkify=True)
    name = tables.Column(_("Name"))
    kind = tables.Column(_("Kind"))
    target = tables.Column(_("For"), accessor="coverage", orderable=False)
    cycle = tables.Column(_("Every"), orderable=False)
    is_active = tables.BooleanColumn(verbose_name=_("Active"))

    class Meta(Table.Meta):
        empty_text = _("No plans yet. Add one, or accept a suggestion.")

    @cached_property
    def in_calendar_hours(self) -> set[Plan]:
        return in_calendar_hours(row.record for row in self.paginated_rows)

    def render_cycle(self, record: Plan) -> str:
        return record.cycle_words(calendar=record in self.in_calendar_hours)


class TrackTable(Table):
    plan = tables.Column(_("Plan"), linkify=True)
    asset = tables.Column(_("Asset"), accessor="asset__code", linkify=lambda record: record.asset.get_absolute_url())
    due_on = tables.DateColumn(verbose_name=_("Next due"), default=_("No date"))
    age = tables.Column(_("Age"))
    open_order = tables.Column(_("Open order"), linkify=True)
    note = tables.Column(_("Note"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("Nothing is scheduled: the plan is paused, or covers no asset in service.")

    def render_age(self, value: float, record: Track) -> str:
        age = figure(value, record.unit)
        if not record.is_metered and (days := int(value // 24)) >= 4:
            age = ngettext("%(count)s day", "%(count)s days", days) % {"count": figure(days)}
        return _("at least %(age)s") % {"age": age} if record.age_is_unknown else age


class OccurrenceTable(Table):
    plan = tables.Column(_("Plan"), linkify=True)
    asset = tables.Column(_("Asset"), accessor="asset__code", linkify=lambda record: record.asset.get_absolute_url())
    due_at = tables.DateTimeColumn(verbose_name=_("Due"))
    outcome = tables.Column(_("Outcome"))
    order = tables.Column(_("Work order"), linkify=True)

    class Meta(Table.Meta):
        empty_text = _("No plan has fallen due yet.")
