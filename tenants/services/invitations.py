import logging
import secrets
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from common.validation import moment
from tenants import audit
from tenants.models.invitations import Invitation
from tenants.models.members import Member
from tenants.models.organisations import User
from tenants.scoping import everywhere, lock_organisation
from tenants.services.mail import send_mail
from tenants.services.members import add_member
from tenants.services.tokens import digest_of

logger = logging.getLogger(__name__)
VALID_FOR = timedelta(days=7)


@transaction.atomic
def invite(invitation: Invitation) -> str:
    """Save a new invitation and return its link, which cannot be had again. It replaces earlier ones to its address."""
    lock_organisation()
    if email := invitation.email:
        if Member.objects.filter(is_active=True, user__email__iexact=email).exists():
            raise ValidationError({"email": _("A member has this address already.")})
        for earlier in Invitation.objects.filter(email__iexact=email, accepted_by=None, revoked_at=None):
            revoke_invitation(earlier)
    secret = secrets.token_urlsafe(32)
    invitation.digest, invitation.expires_at = digest_of(secret), timezone.now() + VALID_FOR
    audit.save(invitation)
    return settings.BASE_URL + reverse("invitation-accept", args=[secret])


def send_invitation(invitation: Invitation, url: str) -> bool:
    """Whether it went out. Call it outside transactions. A worker would need the link to be stored."""
    # With no mail server, messages only go to a folder, and nobody must be told that they were sent.
    if not invitation.email or settings.EMAIL_BACKEND.endswith(".filebased.EmailBackend"):
        return False
    names = {"user": invitation.invited_by, "role": invitation.get_role_display(), "name": invitation.organisation}
    try:
        send_mail(
            invitation.email,
            _("You are invited to Rocof"),
            _("%(user)s invites you to %(name)s, in the role “%(role)s”.") % names,
            url,
            _("The link works once, until %(time)s.") % {"time": moment(invitation.expires_at)},
        )
    except (OSError, ValueError) as error:
        logger.warning("Invitation %s could not be e-mailed: %s", invitation.pk, error)
        return False
    return True


@transaction.atomic
def revoke_invitation(invitation: Invitation) -> Invitation:
    invitation = audit.lock(invitation)
    if invitation.accepted_by_id:
        raise ValidationError(_("It has been accepted. Remove the member instead."))
    invitation.revoked_at = invitation.revoked_at or timezone.now()
    return audit.save(invitation)


def find_invitation(secret: str) -> Invitation | None:
    with everywhere():
        invitations = Invitation.objects.select_related("organisation", "invited_by__user")
        found = invitations.filter(digest=digest_of(secret)).first()
    return found if found and found.state == Invitation.State.OPEN else None


@transaction.atomic
def accept_invitation(invitation: Invitation, user: User) -> Member:
    lock_organisation()
    invitation = audit.lock(invitation)
    if invitation.state != Invitation.State.OPEN:
        raise ValidationError(_("This invitation has been used, was revoked or has expired. Ask for a new one."))
    if Member.objects.filter(user=user, is_active=True).exists():
        raise ValidationError(_("You are a member already, so the invitation stays unused."))
    invitation.accepted_by = member = add_member(user, invitation.role)
    audit.save(invitation)
    return member
