from django.db import models
from django.utils.translation import gettext_lazy as _

from tenants.models.base import Record, unique


class SavedMapping(Record):
    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=30, blank=True, editable=False)
    # A `UserMapping`.
    content = models.JSONField(_("mapping"))

    class Meta:
        ordering = ["name"]
        verbose_name = _("mapping")
        verbose_name_plural = _("mappings")
        constraints = [unique("mapping_name", "name", message=_("Another mapping has this name."))]

    def __str__(self) -> str:
        return self.name
