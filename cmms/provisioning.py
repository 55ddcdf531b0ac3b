"""A new organisation, with what every app needs it to start with."""

from django.db import transaction

from tenants.models.members import Member, Role
from tenants.models.organisations import Organisation, User
from tenants.scoping import scope
from tenants.services.members import add_member
from workorders.services.codes import load_scai


@transaction.atomic
def create_organisation(organisation: Organisation, owner: User | None = None) -> Member | None:
    """Save it, and return its owner's membership."""
    organisation.full_clean()
    organisation.save()
    with scope(organisation):
        load_scai()
        return add_member(owner, Role.ADMIN) if owner else None
