from collections.abc import Iterator
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from tenants.models.base import Record, Scoped
from tenants.models.jobs import Job
from tenants.models.organisations import User
from tenants.scoping import current_organisation


def stored_name(run: "ImportRun", name: str) -> str:
    return f"{current_organisation().pk}/imports/{uuid4().hex}"


class ImportRun(Record):
    """One file, or one sheet of a workbook, and what became of its rows. It is the trail of the records it made."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DONE = "done", _("Done")
        UNUSABLE = "unusable", _("Unusable")
        UNDONE = "undone", _("Undone")

    file = models.FileField(upload_to=stored_name, blank=True, editable=False)
    file_name = models.CharField(_("file"), max_length=255)
    sheet = models.CharField(_("sheet"), max_length=255, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("imported by"))
    # Files uploaded together share it.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    dry_run = models.BooleanField(_("trial"), default=False)
    # The fields of `imports.options.Options`.
    options = models.JSONField(default=dict)

    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    kind = models.CharField(_("kind"), max_length=30, blank=True)
    # For each column: its heading, the field it was read as (or "") and a sample.
    columns = models.JSONField(default=list)
    rows = models.PositiveIntegerField(_("rows"), default=0)
    created = models.PositiveIntegerField(_("added"), default=0)
    updated = models.PositiveIntegerField(pgettext_lazy("rows", "changed"), default=0)
    unchanged = models.PositiveIntegerField(_("already there"), default=0)
    skipped = models.PositiveIntegerField(_("skipped"), default=0)
    rejected = models.PositiveIntegerField(_("rejected"), default=0)
    notes = models.JSONField(default=list)
    error = models.TextField(_("error"), blank=True)
    # The option that would settle the error.
    needs = models.CharField(max_length=20, blank=True)
    # The ids it made and changed, as ranges: {"created": {"workorders.failure": [[1, 234]]}, "updated": {}}.
    records = models.JSONField(default=dict)
    # The `UserMapping` that was in force, and the words that one can say something about: see `Rows.words`.
    mapping = models.JSONField(default=dict)
    words = models.JSONField(default=list)
    # See `imports.effects`.
    effects = models.JSONField(default=list)
    # Where the file differs from an edit made here, as [row, text].
    conflicts = models.JSONField(default=list)
    # The numbers of the rows that repeat another and have no key.
    repeats = models.JSONField(default=list)
    finished_at = models.DateTimeField(null=True)

    unaudited = ("records",)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("import")
        verbose_name_plural = _("imports")

    def __str__(self) -> str:
        return f"{self.file_name} [{self.sheet}]" if self.sheet else self.file_name

    @property
    def error_message(self) -> str:
        return self.error or (self.job.error if self.state == self.State.WAITING and self.job else "")

    @property
    def can_be_undone(self) -> bool:
        return self.state == self.State.DONE and self.finished_at is not None and not self.dry_run

    @property
    def unmapped(self) -> list[str]:
        return [each["word"] for each in self.words if not each["meaning"]]

    def messages(self) -> Iterator[str]:
        """One line for the error, for each note and for each rejected row."""
        for text in filter(None, [self.error, *self.notes]):
            yield f"{self}: {text}"
        for row, text in self.conflicts:
            yield f"{self}: {_('row %(row)s') % {'row': row}}: {' '.join(text.split())}"
        for rejection in self.rejections.defer("cells").iterator():
            yield f"{self}: {rejection}"


class RejectedRow(Scoped):
    run = models.ForeignKey(ImportRun, models.CASCADE, related_name="rejections", db_index=False)
    row = models.PositiveIntegerField(_("row"))
    column = models.TextField(_("column"), blank=True)
    cause = models.TextField(_("cause"))
    cells = models.JSONField(default=list)

    class Meta:
        ordering = ["row"]
        indexes = [models.Index(fields=["run", "row"])]

    def __str__(self) -> str:
        place = _("row %(row)s, column “%(column)s”") if self.column else _("row %(row)s")
        return f"{place % {'row': self.row, 'column': self.column}}: {' '.join(self.cause.split())}"


class FormerValues(Scoped):
    """What an import changed in a record that was there before it: each field's value before and after."""

    run = models.ForeignKey(ImportRun, models.CASCADE, related_name="former_values")
    record_type = models.CharField(max_length=60)
    record_id = models.BigIntegerField()
    values = models.JSONField()
    was_removed = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["record_type", "record_id"])]
