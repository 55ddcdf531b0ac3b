from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField, ComponentField
from common.forms import ModelForm
from workorders.forms.orders import PriorityField
from workorders.models.plans import Plan

SECTIONS = [
    (_("What"), ["code", "name", "kind", "description", "checklist", "priority", "estimated_hours"]),
    (_("For one of these"), ["asset", "model", "component"]),
    (_("By calendar"), ["period_count", "period", "first_due"]),
    (_("By use: with both, whichever comes first"), ["interval", "interval_unit", "first_due_use"]),
    (_("How"), ["lead_days", "included_in", "floating", "stops_unit", "restarts_window", "is_active"]),
]


class PlanForm(ModelForm):
    asset = AssetField(required=False, label=_("One asset"))
    component = ComponentField(
        required=False,
        label=_("All positions of"),
        help_text=_(
            "For a replacement you may also name a site, fleet or model above. The plan then covers only the "
            "positions there, and takes them over from wider plans."
        ),
    )
    priority = PriorityField()

    class Meta:
        model = Plan
        fields = [name for _heading, names in SECTIONS for name in names]
        help_texts = {
            "checklist": _("Each order gets a copy, with those of the smaller visits that it includes."),
            "first_due": _("If empty, one period from now."),
            "interval_unit": _("That of the asset's meter, or h where it has none."),
            "first_due_use": _("If empty, the next multiple of the interval."),
            "lead_days": _("The order is raised this long before it is due."),
            "included_in": _("The next larger visit, which replaces this one when both are due."),
            "floating": _("Otherwise the schedule is fixed. Replacements and overhauls always go by age."),
            "stops_unit": _("From when the order is started until it is closed. An overhaul always does."),
        }

    def sections(self) -> list[tuple[Any, list[Any]]]:
        return [(heading, [self[name] for name in names]) for heading, names in SECTIONS]
