import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import FigureColumn, Table
from reliability.models.rcm import RcmLine
from reliability.tables.columns import LabelColumn, link_column
from reliability.tables.meanings import RCM


class WorksheetsTable(Table):
    code = tables.Column(_("Asset model"), linkify=lambda record: link("rcm-worksheet", record.pk))
    name = tables.Column(_("Name"))
    lines = FigureColumn(_("Failure modes"))
    undecided = FigureColumn(_("With no task"))

    class Meta(Table.Meta):
        empty_text = _("A worksheet belongs to an asset model. Add one under Assets, and give it to its units.")


class WorksheetTable(Table):
    """What is hidden is on the line's own page, and in the download."""

    meanings = RCM
    mode = link_column(_("Failure mode"), "rcmline-detail", "id")
    component = tables.Column(_("Component"))
    function = tables.Column(_("Function"))
    functional_failure = tables.Column(_("Functional failure"), visible=False)
    effect = tables.Column(_("Effect"))
    consequence = LabelColumn(_("Consequence"), RcmLine.Consequence.choices)
    failures = FigureColumn(_("Failures"))
    rate = FigureColumn(_("In a unit-year"), digits=2)
    severity = FigureColumn(_("Severity"), visible=False)
    occurrence = FigureColumn(_("Occurrence"), visible=False)
    criticality = FigureColumn(_("Criticality"))
    task = LabelColumn(_("Task"), RcmLine.Task.choices)
    task_description = tables.Column(_("What is done"), visible=False)
    plan = link_column(_("Plan"), "plan-detail", "plan_id")
    gap = tables.Column(_("Still to do"), visible=False)

    class Meta(Table.Meta):
        empty_text = _("No lines yet. Begin with the modes that have occurred.")


class UntreatedTable(Table):
    meanings = RCM
    component = tables.Column(_("Component"))
    component_name = tables.Column(_("Name"))
    mode = tables.Column(_("Failure mode"))
    failures = FigureColumn(_("Failures"))
    rate = FigureColumn(_("In a unit-year"), digits=2)
    gap = tables.Column(_("Still to do"), linkify=lambda record: record.get("url"))

    class Meta(Table.Meta):
        empty_text = _("None: every mode on record has a decision against it.")
