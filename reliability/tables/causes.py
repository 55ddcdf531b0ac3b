from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.tables.tree import AssetColumn
from common.tables import FigureColumn, Table


class CauseAnalysisTable(Table):
    problem = tables.Column(_("Problem"), linkify=True)
    asset = AssetColumn("failure__asset")
    time = tables.DateTimeColumn(verbose_name=_("Failed at"), accessor="failure__time")
    roots = FigureColumn(_("Root causes"))
    open_actions = FigureColumn(_("Open actions"))
    conclusion = tables.Column(_("Conclusion"))

    class Meta(Table.Meta):
        empty_text = _("None yet. Open a failure and choose “Analyse the cause”.")


class CauseTable(Table):
    text = tables.Column(_("Cause"), linkify=True)
    category = tables.Column(_("Group"))
    verdict = tables.Column(_("Verdict"))
    evidence = tables.Column(_("Evidence"))
    problem = tables.Column(_("Problem"), accessor="analysis__problem")
    asset = AssetColumn("analysis__failure__asset")

    class Meta(Table.Meta):
        empty_text = _("None yet. Causes are added on the page of a cause analysis.")


def _order_url(record: Any) -> str:
    return record.order.get_absolute_url()


class FollowUpTable(Table):
    title = tables.Column(_("Action"), accessor="order__title", linkify=_order_url)
    cause = tables.Column(_("Against"), accessor="cause__text")
    problem = tables.Column(_("Problem"), accessor="analysis__problem", linkify=True)
    due_on = tables.DateColumn(verbose_name=_("Due"), accessor="order__due_on")
    state = tables.Column(_("State"), accessor="order__state")

    class Meta(Table.Meta):
        empty_text = _("None yet. Actions are added on the page of a cause analysis.")
