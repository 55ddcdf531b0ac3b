"""What management commands share."""

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.management.base import CommandError
from django.db import DatabaseError

from tenants.models.organisations import Organisation


def chosen_organisations(slug: str | None) -> list[Organisation]:
    """The organisation named by `--org`, or all of them without it."""
    try:
        found = list(Organisation.objects.filter(slug=slug) if slug is not None else Organisation.objects.all())
    except DatabaseError as error:
        raise CommandError(f"The database is not ready ({error}). Run `cmms migrate` first.", returncode=2) from error
    if slug is not None and not found:
        raise CommandError(f"There is no organisation “{slug}”. Make it with `cmms create_org`.", returncode=2)
    return found


def refusal(error: ValidationError) -> CommandError:
    found = error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
    lines = [("" if name == NON_FIELD_ERRORS else f"{name}: ") + " ".join(texts) for name, texts in found.items()]
    return CommandError("\n".join(lines), returncode=2)
