from django.db import models
from django.utils.translation import gettext_lazy as _

from common.links import link
from tenants.models.base import Record
from tenants.models.members import Member


class SavedFilter(Record):
    """A member's named view of the order list. `query` is the list's query string."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="+", verbose_name=_("member"), editable=False)
    name = models.CharField(_("name"), max_length=60)
    query = models.CharField(_("filters"), max_length=2000, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("saved filter")
        verbose_name_plural = _("saved filters")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{link('workorder-list')}?{self.query}"
