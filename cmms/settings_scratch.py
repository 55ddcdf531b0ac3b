"""Settings of `cmms analyse`: a database in memory, made straight from the models."""

from cmms.settings import *  # noqa: F403
from cmms.settings import PROJECT_APPS

SCRATCH = True
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}
MIGRATION_MODULES = dict.fromkeys(
    [*PROJECT_APPS, "auth", "contenttypes", "sessions", "account", "mfa", "socialaccount"]
)
