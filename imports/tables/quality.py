import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.tables.tree import AssetColumn
from common.links import link
from common.tables import FigureColumn, Table


class RemedyColumn(tables.Column):
    """A link with fixed words, to the page that puts the row right."""

    def __init__(self, words: object, url: object) -> None:
        super().__init__(_("Remedy"), empty_values=(), orderable=False, exclude_from_export=True, linkify=url)
        self.words = words

    def render(self) -> str:
        return str(self.words)


class CheckTable(Table):
    class Meta(Table.Meta):
        empty_text = _("This check finds nothing to mend.")


class FailureText(CheckTable):
    time = tables.DateTimeColumn(verbose_name=_("Failed at"), linkify=True)
    asset = AssetColumn()
    component = tables.Column(_("Component"), accessor="component__code")
    reference = tables.Column(_("Reference"))
    description = tables.Column(_("Description"))


class UncodedTable(FailureText):
    remedy = RemedyColumn(_("Code it"), lambda record: link("failure-edit", record.pk))


class DuplicateTable(FailureText):
    earlier = tables.Column(
        _("May repeat failure"), orderable=False, linkify=lambda value: link("failure-detail", value)
    )
    remedy = RemedyColumn(_("Void it"), lambda record: link("failure-void", record.pk))

    def render_earlier(self) -> str:
        return str(_("The one before it"))

    def value_earlier(self, value: int) -> int:
        return value


class BackwardRowTable(CheckTable):
    run = tables.Column(_("File"), linkify=True)
    row = tables.Column(_("Row"))
    column = tables.Column(_("Column"))
    cause = tables.Column(_("Cause"))
    remedy = RemedyColumn(_("Download the rejected rows"), lambda record: link("importrun-rejected", record.run_id))


class GapTable(CheckTable):
    meter = tables.Column(_("Meter"), linkify=True)
    gap_from = tables.DateTimeColumn(verbose_name=_("From"))
    time = tables.DateTimeColumn(verbose_name=_("Until"))
    days = FigureColumn(_("Days"))
    remedy = RemedyColumn(_("Add a reading"), lambda record: link("reading-add", asset=record.meter.asset.code))
