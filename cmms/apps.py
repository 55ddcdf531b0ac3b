from importlib import import_module

from django.apps import AppConfig


class CmmsConfig(AppConfig):
    name = "cmms"

    def ready(self) -> None:
        import_module("cmms.celery")
