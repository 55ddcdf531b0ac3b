"""Removes an organisation for good: its rows, its files, and the accounts that nothing else names."""

import shutil
from contextlib import suppress

from django.conf import settings
from django.db import connection, transaction

from tenants.models.base import Scoped
from tenants.models.organisations import Organisation, User
from tenants.scoping import everywhere, scope
from tenants.transfer.rules import tables


@transaction.atomic
def delete_organisation(organisation: Organisation) -> None:
    pk, quote = organisation.pk, connection.ops.quote_name
    # Writers that are under way now fail at their commit, and so leave no row behind.
    Organisation.objects.select_for_update().filter(pk=pk).first()
    with scope(organisation), connection.cursor() as cursor:
        users = _named_users()
        # In SQL, since Django would load every row to follow its keys. They are checked at the commit.
        for table in reversed(tables().values()):
            if issubclass(table.model, Scoped):
                cursor.execute(f"DELETE FROM {quote(table.model._meta.db_table)} WHERE organisation_id = %s", [pk])
            else:
                table.rows().delete()
        cursor.execute(f"DELETE FROM {quote(Organisation._meta.db_table)} WHERE id = %s", [pk])
    with everywhere():
        User.objects.filter(pk__in=users - _named_users(users)).delete()
    transaction.on_commit(lambda: remove_files(pk))


def remove_files(organisation_id: int) -> None:
    with suppress(FileNotFoundError):
        shutil.rmtree(settings.MEDIA_ROOT / str(organisation_id))


def _named_users(among: set[int] | None = None) -> set[int]:
    found: set[int] = set()
    for table in tables().values():
        for name in (field.name for field in table.fields if field.related_model is User):
            rows = (
                table.rows().exclude(**{name: None}) if among is None else table.rows().filter(**{f"{name}__in": among})
            )
            found.update(rows.order_by().values_list(name, flat=True).distinct())
    return found
