"""Getting a database ready, for the commands that do so themselves."""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from common.locks import exclusive
from tenants.postgresql.policies import install_policies


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate_if_needed() -> None:
    with exclusive("migrate"):
        if not is_migrated():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        else:
            install_policies("default")
