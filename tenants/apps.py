from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.core import checks
from django.db.models.signals import post_migrate


class TenantsConfig(AppConfig):
    name = "tenants"

    def ready(self) -> None:
        from tenants.languages import note_language
        from tenants.postgresql.policies import check_role, install_policies

        user_logged_in.connect(note_language)
        post_migrate.connect(install_policies, sender=self)
        checks.register(check_role, checks.Tags.database, deploy=True)
