from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, unique


class CustomField(Record):
    """A field that an admin adds to one kind of record. Its values are in that record's `custom`, under `key`."""

    class Subject(models.TextChoices):
        ASSET = "asset", _("Assets")
        FAILURE = "failure", _("Failures")
        WORK_ORDER = "workorder", _("Work orders")

    class Type(models.TextChoices):
        TEXT = "text", _("Text")
        NUMBER = "number", _("Number")
        DATE = "date", _("Date")
        YES_NO = "yes_no", _("Yes or no")
        CHOICE = "choice", _("Choice")

    subject = models.CharField(_("for"), max_length=12, choices=Subject)
    label = models.CharField(_("label"), max_length=100)
    key = models.CharField(
        _("key"),
        max_length=40,
        blank=True,
        validators=[
            RegexValidator(r"\A[a-z0-9]+(_[a-z0-9]+)*\Z", _("Use small letters, digits and single underscores."))
        ],
        help_text=_("Its name in the API. Leave it empty to have it made from the label."),
    )
    type = models.CharField(_("type"), max_length=8, choices=Type, default=Type.TEXT)
    choices = models.TextField(_("choices"), blank=True, help_text=_("For a choice: one on each line."))
    required = models.BooleanField(
        _("required"), default=False, help_text=_("Imported and generated records may still lack it.")
    )
    position = models.PositiveSmallIntegerField(_("position"), default=0, help_text=_("Lower numbers come first."))
    is_active = models.BooleanField(_("in use"), default=True, help_text=_("A field out of use keeps its values."))

    class Meta:
        ordering = ["subject", "position", "pk"]
        verbose_name = _("custom field")
        verbose_name_plural = _("custom fields")
        constraints = [unique("custom_field_key", "subject", "key", message=_("Another field has this key."))]

    def __str__(self) -> str:
        return self.label

    @property
    def options(self) -> list[str]:
        return list(dict.fromkeys(line.strip() for line in self.choices.splitlines() if line.strip()))
