from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.links import link
from tenants.models.base import Record, unique
from tenants.models.organisations import User


class Role(models.TextChoices):
    """In rising order: each role may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    TECHNICIAN = "technician", _("Technician")
    PLANNER = "planner", _("Planner")
    ADMIN = "admin", _("Admin")


def languages() -> list[Any]:
    return list(settings.LANGUAGES)


class Member(Record):
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("user"))
    role = models.CharField(_("role"), max_length=12, choices=Role, default=Role.VIEWER)
    # A removed member's row stays, because work and history name them.
    is_active = models.BooleanField(_("active"), default=True, editable=False)
    language = models.CharField(_("language"), max_length=10, choices=languages, blank=True)
    wants_email = models.BooleanField(_("send me notices by e-mail"), default=True)

    class Meta:
        ordering = ["user__username"]
        verbose_name = _("member")
        verbose_name_plural = _("members")
        constraints = [unique("member_once", "user", message=_("This user is a member already."))]

    def __str__(self) -> str:
        return str(self.user)

    def unread_count(self) -> int:
        return self.notices.filter(read_at=None).count()


class Token(Record):
    """Acts as its member. Only the SHA-256 of the secret is kept; 256 random bits need no slow hash."""

    member = models.ForeignKey(Member, models.CASCADE, related_name="tokens", verbose_name=_("member"))
    name = models.CharField(_("name"), max_length=100, help_text=_("What will use it, such as “SAP interface”."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(_("read only"), default=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True, editable=False)

    unaudited = ("digest",)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return link("token-list")

    @property
    def is_valid(self) -> bool:
        return self.revoked_at is None and (self.expires_at is None or self.expires_at > timezone.now())
