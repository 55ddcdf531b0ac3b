from django.apps import AppConfig
from django.db.backends.signals import connection_created

from common.searching import teach_folding


class CommonConfig(AppConfig):
    name = "common"

    def ready(self) -> None:
        connection_created.connect(teach_folding)
