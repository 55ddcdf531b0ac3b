"""The Celery app. Redis carries the queue when REDIS_URL is set, else a folder in the data directory does."""

import os
from typing import Any

import django
from celery import Celery
from celery.signals import import_modules, setup_logging
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
app = Celery("rocof")
app.set_default()


def _configuration() -> dict[str, Any]:
    shared = {
        "task_ignore_result": True,
        "task_acks_late": True,
        "task_always_eager": getattr(settings, "TASKS_EAGER", False),
        "task_eager_propagates": True,
        "task_default_queue": os.environ.get("CMMS_QUEUE", "rocof"),
        "worker_prefetch_multiplier": 1,
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        # What is due is in the database. Beat's own file would be one more thing to corrupt, or for two to fight over.
        "beat_scheduler": "celery.beat:Scheduler",
    }
    if settings.REDIS_URL:
        options = {"socket_connect_timeout": 1, "socket_timeout": 5}
        return {**shared, "broker_url": settings.REDIS_URL, "broker_transport_options": options}
    queue = settings.DATA_DIR / "queue"
    (queue / "messages").mkdir(parents=True, exist_ok=True)
    return {
        **shared,
        "broker_url": "filesystem://localhost//",
        "broker_transport": "cmms.folder_queue:Transport",
        "worker_enable_remote_control": False,
        "broker_transport_options": {
            "data_folder_in": str(queue / "messages"),
            "data_folder_out": str(queue / "messages"),
            "control_folder": str(queue / "control"),
            "polling_interval": 0.2,
        },
    }


app.add_defaults(_configuration)


@setup_logging.connect
def _keep_django_logging(**kwargs: Any) -> None:
    """With any receiver connected, Celery leaves the logging as the settings made it."""


@import_modules.connect
def _load_tasks(**kwargs: Any) -> None:
    """Only a worker or beat needs every task, and with them the statistics, from the start."""
    django.setup()
    from tenants.jobs import SCHEDULE, kinds

    kinds()
    app.conf.beat_schedule = SCHEDULE
