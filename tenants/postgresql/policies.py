"""Gives every organisation's table its policy after each `migrate`, so that no migration has to remember one."""

from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.core import checks
from django.db import connections, transaction

from tenants.models.base import Scoped

POLICY = "organisation"
# As subqueries, these are worked out once for each statement rather than for each row.
SCOPE = "current_setting('rocof.scope', true)"
OWN = f"organisation_id = (SELECT CASE WHEN {SCOPE} ~ '^[0-9]+$' THEN {SCOPE}::bigint END)"
EVERYWHERE = f"(SELECT {SCOPE} = '*')"


def conditions(quote: Any) -> dict[str, str]:
    """For each table, what a row must meet to be seen or written."""
    found = {}
    for model in apps.get_models(include_auto_created=True):
        table = model._meta.db_table
        if issubclass(model, Scoped):
            found[table] = OWN
        elif links := _links(model):
            found[table] = " AND ".join(
                f"EXISTS (SELECT 1 FROM {quote(other._meta.db_table)} o WHERE o.id = {quote(table)}.{quote(column)})"
                for other, column in links
            )
    return found


def _links(model: Any) -> list[tuple[Any, str]]:
    """The table behind a many-to-many field has no organisation: its rows follow the rows that they join."""
    keys = [field for field in model._meta.concrete_fields if field.is_relation] if model._meta.auto_created else []
    return [(key.related_model, key.column) for key in keys if issubclass(key.related_model, Scoped)]


def install_policies(using: str, **kwargs: Any) -> None:
    connection = connections[using]
    if connection.vendor != "postgresql":
        return
    quote = connection.ops.quote_name
    with transaction.atomic(using), connection.cursor() as cursor:
        cursor.execute("SELECT tablename FROM pg_policies WHERE policyname = %s", [POLICY])
        protected = {table for (table,) in cursor.fetchall()}
        lacking = set(connection.introspection.table_names(cursor)) - protected
        for table, condition in conditions(quote).items():
            if table in lacking:
                # FORCE, because the product's role owns its tables, and an owner is otherwise exempt.
                cursor.execute(f"ALTER TABLE {quote(table)} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
                cursor.execute(f"CREATE POLICY {POLICY} ON {quote(table)} USING ({condition} OR {EVERYWHERE})")


def check_role(
    app_configs: Any = None, databases: Sequence[str] | None = None, **kwargs: Any
) -> list[checks.CheckMessage]:
    for alias in databases or []:
        if connections[alias].vendor == "postgresql":
            with connections[alias].cursor() as cursor:
                cursor.execute("SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user")
                if cursor.fetchone()[0]:
                    message = "The database role is exempt from row-level security."
                    hint = "Connect as a role that owns the database but is no superuser."
                    return [checks.Warning(message, hint=hint, id="tenants.W001")]
    return []
