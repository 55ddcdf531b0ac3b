import hashlib
import secrets

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from tenants import audit
from tenants.models.members import Token
from tenants.scoping import everywhere


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(token: Token) -> str:
    """Save a new token and return its secret, which cannot be had again."""
    if not token.is_valid:
        raise ValidationError({"expires_at": _("This time has already passed.")})
    secret = f"rocof_{secrets.token_urlsafe(32)}"
    token.digest = digest_of(secret)
    audit.save(token)
    return secret


def revoke_token(token: Token) -> Token:
    token.revoked_at = token.revoked_at or timezone.now()
    return audit.save(token)


def find_token(secret: str) -> Token | None:
    with everywhere():
        tokens = Token.objects.select_related("member__organisation", "member__user")
        token = tokens.filter(digest=digest_of(secret), member__is_active=True, member__user__is_active=True).first()
    return token if token and token.is_valid else None
