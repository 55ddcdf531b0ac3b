from django.db import transaction

from tenants.models.organisations import Organisation


@transaction.atomic
def save_organisation(organisation: Organisation) -> Organisation:
    organisation.full_clean()
    organisation.save()
    return organisation
