from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.rotables import Movement
from tenants.models.base import Scoped
from workorders.models.failures import Failure


class RemovalFailure(Scoped):
    """The one failure that an unplanned removal is. It `is_own` if it was made from the removal, not logged."""

    removal = models.OneToOneField(Movement, models.CASCADE, related_name="link")
    failure = models.OneToOneField(Failure, models.RESTRICT, related_name="link")
    is_own = models.BooleanField()

    class Meta:
        verbose_name = _("unplanned removal")
        verbose_name_plural = _("unplanned removals")

    def __str__(self) -> str:
        return str(self.removal)

    @property
    def stands_in(self) -> bool:
        """An import that finds the removal's failure gives it a reference, and so makes it a logged one."""
        return self.is_own and not self.failure.reference
