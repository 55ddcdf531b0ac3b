import secrets

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tenants import audit
from tenants.models.members import Member, Role
from tenants.models.organisations import Organisation, User
from tenants.scoping import everywhere, lock_organisation


def membership(user: User, slug: str) -> Member | None:
    with everywhere():
        members = Member.objects.select_related("organisation", "user")
        return members.filter(user=user, organisation__slug=slug, is_active=True).order_by("pk").first()


def organisations_of(user: User | AnonymousUser) -> list[Organisation]:
    with everywhere():
        ids = list(Member.objects.filter(user=user.pk or 0, is_active=True).values_list("organisation", flat=True))
    return list(Organisation.objects.filter(pk__in=ids))


def new_password() -> str:
    """Sixteen characters that cannot be misread, in groups of four: 79 bits."""
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _i in range(4)) for _g in range(4))


def create_user(username: str, password: str, email: str = "") -> User:
    if User.objects.filter(username__iexact=username).exists():
        raise ValidationError({"username": _("This user name is taken.")})
    user = User(username=username, email=email)
    user.set_password(password)
    user.full_clean()
    user.save()
    return user


@transaction.atomic
def add_member(user: User, role: str) -> Member:
    member = Member.objects.filter(user=user, is_active=False).first() or Member(user=user)
    member.role, member.is_active = role, True
    return audit.save(member)


@transaction.atomic
def save_member(member: Member) -> Member:
    # One at a time, or two admins could each remove the other.
    lock_organisation()
    audit.save(member)
    if not Member.objects.filter(role=Role.ADMIN, is_active=True).exists():
        raise ValidationError(_("An organisation needs an admin. Make another member admin first."))
    return member


@transaction.atomic
def remove_member(member: Member) -> None:
    member.is_active = False
    save_member(member)
    member.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())


@transaction.atomic
def save_preferences(wishes: Member) -> Member:
    """Only the preferences are taken, so that a role changed meanwhile stands."""
    member = audit.lock(wishes)
    member.language, member.wants_email = wishes.language, wishes.wants_email
    return audit.save(member)
