from django.apps import AppConfig
from django.core import checks
from django.db.models.signals import post_migrate


class TenantsConfig(AppConfig):
    name = "tenants"

    def ready(self) -> None:
        from tenants.postgresql.policies import check_role, install_policies

        post_migrate.connect(install_policies, sender=self)
        checks.register(check_role, checks.Tags.database, deploy=True)
