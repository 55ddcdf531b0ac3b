import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import Table


class KeywordRuleTable(Table):
    text = tables.Column(_("Text has"), linkify=lambda record: link("keywordrule-edit", record.pk))
    component = tables.Column(_("Component"), accessor="component__code")
    mode = tables.Column(_("Failure mode"))
    failure_code = tables.Column(_("Failure code"), accessor="failure_code__code")
    rank = tables.Column(_("Order"))


class KeywordRunTable(Table):
    created_at = tables.DateTimeColumn(verbose_name=_("Asked for"), linkify=True)
    is_preview = tables.BooleanColumn(verbose_name=_("Preview"))
    finished_at = tables.DateTimeColumn(verbose_name=_("Finished"))
    coded = tables.Column(_("Failures coded"))
    refused = tables.Column(_("Do not fit"))


class ExampleTable(Table):
    name = tables.Column(_("Failure"), linkify=lambda record: link("failure-detail", record["failure"]))
    text = tables.Column(_("Text"))
    rules = tables.Column(_("Rules"))
    gets = tables.Column(_("Gets"))
    refusal = tables.Column(_("Left as it is, because"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No rule finds a failure that it can add to.")
