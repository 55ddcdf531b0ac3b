from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.links import link
from tenants.models.base import Record
from tenants.models.members import Member, Role


class Invitation(Record):
    """Whoever holds its link can join, once. Only the SHA-256 of the link's secret is kept."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        ACCEPTED = "accepted", _("Accepted")
        EXPIRED = "expired", _("Expired")
        REVOKED = "revoked", _("Revoked")

    email = models.EmailField(
        _("e-mail address"), blank=True, help_text=_("Leave it empty to get a link that you pass on yourself.")
    )
    role = models.CharField(_("role"), max_length=12, choices=Role, default=Role.TECHNICIAN)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    invited_by = models.ForeignKey(Member, models.CASCADE, related_name="+", verbose_name=_("invited by"))
    expires_at = models.DateTimeField(_("expires"), editable=False)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True, editable=False)
    accepted_by = models.ForeignKey(
        Member, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("accepted by"), editable=False
    )

    unaudited = ("digest",)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("invitation")
        verbose_name_plural = _("invitations")

    def __str__(self) -> str:
        return self.email or self.get_role_display()

    def get_absolute_url(self) -> str:
        return link("invitation-list")

    @property
    def state(self) -> "Invitation.State":
        if self.accepted_by_id:
            return self.State.ACCEPTED
        # An admin who is leaving must not keep a way back in.
        if self.revoked_at or not self.invited_by.is_active or self.invited_by.role != Role.ADMIN:
            return self.State.REVOKED
        return self.State.OPEN if self.expires_at > timezone.now() else self.State.EXPIRED
