from collections.abc import Callable
from typing import Any

from rest_framework import mixins

from tenants import audit
from tenants.api.base import RecordViewSet


class RemovableViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """For a planner's records that no history depends on. `removal` is the service that deletes one."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    removal: Callable[..., None] = audit.delete

    def perform_destroy(self, instance: Any) -> None:
        type(self).removal(instance)
