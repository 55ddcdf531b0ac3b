from django.db import transaction

from tenants import audit
from tenants.models.organisations import Organisation
from tenants.scoping import in_scope


@transaction.atomic
def save_organisation(organisation: Organisation) -> Organisation:
    organisation.full_clean()
    before = Organisation.objects.filter(pk=organisation.pk).first()
    organisation.save()
    if before and in_scope():
        audit.note_settings(before, organisation)
    return organisation
