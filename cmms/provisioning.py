"""A new organisation, with what every app needs it to start with."""

from django.db import transaction

from tenants.models.members import Member, Role
from tenants.models.organisations import Organisation, User
from tenants.scoping import scope
from tenants.services.members import add_member, create_user, new_password
from workorders.services.codes import load_scai


@transaction.atomic
def create_organisation(organisation: Organisation, owner: User | None = None) -> Member | None:
    """Save it, and return its owner's membership."""
    organisation.full_clean()
    organisation.save()
    with scope(organisation):
        load_scai()
        return add_member(owner, Role.ADMIN) if owner else None


@transaction.atomic
def create_owned_organisation(organisation: Organisation, owner: str) -> tuple[Member, str | None]:
    """The owner's membership and, unless that user existed, their generated password."""
    user, password = User.objects.filter(username__iexact=owner).first(), None
    if user is None:
        password = new_password()
        user = create_user(owner, password, email=owner if "@" in owner else "")
    member = create_organisation(organisation, user)
    assert member
    return member, password
