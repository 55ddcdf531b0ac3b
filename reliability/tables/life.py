from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from reliability import life_words
from reliability.models.adopted import AdoptedModel
from reliability.tables.columns import ScoreColumn
from reliability.tables.meanings import LIVES


class FitTable(Table):
    family = tables.Column(_("Distribution"))
    estimate = tables.Column(_("Estimate"))
    behind = ScoreColumn(_("Behind the best"), places=1)
    log_likelihood = ScoreColumn(_("Log-likelihood"))
    distance = ScoreColumn(_("Largest gap"), places=3)
    p_value = ScoreColumn(_("Test of fit, p"), places=3)

    class Meta(Table.Meta):
        orderable = False

    def render_family(self, value: str, record: dict[str, Any]) -> Any:
        name = life_words.FAMILIES[value]
        if "model" not in record:
            return name
        if record["shown"]:
            return format_html("<strong>{}</strong>", name)
        return format_html('<a href="?model={}#model">{}</a>', value, name)


class ComparisonTable(Table):
    meanings = LIVES
    side = tables.Column(_("Population"))
    failures = FigureColumn(_("Failures"))
    suspensions = FigureColumn(_("Suspensions"))
    shape = tables.Column(_("Shape β"))
    scale = tables.Column(_("Scale η"))
    b10 = tables.Column(_("B10 life"))

    class Meta(Table.Meta):
        orderable = False


class ImportedLifeTable(Table):
    component = tables.Column(_("Component"), "component__code", linkify=lambda record: record.get_absolute_url())
    age = FigureColumn(_("Age"), unit_from="unit")
    unit = tables.Column(_("Unit of measure"), visible=False)
    failed = tables.Column(pgettext_lazy("a part", "Failed"))
    last_ok_age = FigureColumn(_("Age when last sound"), unit_from="unit")
    mode = tables.Column(_("Failure mode"))
    entry_age = FigureColumn(_("Age at entry"), unit_from="unit", empty_values=(0,))
    count = FigureColumn(_("Parts"))
    covariates = tables.Column(_("Covariates"), orderable=False, empty_values=({},))

    class Meta(Table.Meta):
        empty_text = _("None yet. Import a table with the columns component, age and failed, or add a life.")

    def render_failed(self, value: bool) -> str:
        return gettext("Yes") if value else gettext("No")

    def render_covariates(self, value: dict[str, Any]) -> str:
        return covariates_text(value)


class AdoptedModelTable(Table):
    component = tables.Column(_("Component"), "component__code", linkify=lambda record: record.get_absolute_url())
    mode = tables.Column(_("Failure mode"))
    model = tables.Column(_("Life model"), orderable=False)
    source = tables.Column(_("Source"))
    updated_at = tables.DateTimeColumn(verbose_name=_("Changed"))

    class Meta(Table.Meta):
        empty_text = _("None yet. Adopt the model of a life study, or type in a supplier's.")

    def render_model(self, record: AdoptedModel) -> str:
        return record.description


def covariates_text(covariates: dict[str, Any]) -> str:
    return "; ".join(
        f"{name}: {value if isinstance(value, str) else f'{value:.12g}'}" for name, value in covariates.items()
    )
