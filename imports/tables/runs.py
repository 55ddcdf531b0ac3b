import django_tables2 as tables
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy

from common.tables import FigureColumn, Table
from imports.field_names import field_label
from imports.models.runs import ImportRun
from imports.schema import kinds


def kind_label(name: str) -> str:
    return str(kinds()[name].label) if name in kinds() else name


class ImportTable(Table):
    file_name = tables.Column(gettext_lazy("File"), linkify=True)
    created_at = tables.DateTimeColumn(verbose_name=gettext_lazy("When"), short=False)
    user = tables.Column(gettext_lazy("By"))
    kind = tables.Column(gettext_lazy("Kind"))
    state = tables.Column(gettext_lazy("State"))
    rows = FigureColumn(gettext_lazy("Rows"))
    created = FigureColumn(gettext_lazy("Added"))
    updated = FigureColumn(pgettext_lazy("rows", "Changed"))
    rejected = FigureColumn(gettext_lazy("Rejected"))

    class Meta(Table.Meta):
        empty_text = gettext_lazy("No file has been imported yet.")

    def render_file_name(self, record: ImportRun) -> str:
        return str(record)

    def render_kind(self, value: str) -> str:
        return kind_label(value)

    def render_state(self, record: ImportRun) -> str:
        if record.state == ImportRun.State.WAITING and record.error_message:
            return _("Failed")
        return (
            pgettext("of an import", "Preview")
            if record.dry_run and record.state == ImportRun.State.DONE
            else record.get_state_display()
        )


class RejectionTable(Table):
    row = tables.Column(gettext_lazy("Row"))
    column = tables.Column(gettext_lazy("Column"))
    cause = tables.Column(gettext_lazy("Cause"))

    class Meta(Table.Meta):
        orderable = False

    def render_row(self, value: int) -> str:
        return _("Row %(number)s") % {"number": value}


class ColumnTable(Table):
    heading = tables.Column(gettext_lazy("Heading"))
    field = tables.Column(gettext_lazy("Read as"), default=gettext_lazy("not imported"))
    samples = tables.Column(gettext_lazy("Examples"))

    class Meta(Table.Meta):
        orderable = False

    def render_field(self, value: str) -> str:
        return field_label(value)

    def render_samples(self, value: list[str]) -> str:
        return " · ".join(value)
