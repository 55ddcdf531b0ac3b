"""Names the other person in the warning that two people edited one record."""

from typing import Any

from django.http import HttpRequest

from common.conflicts import Conflict
from common.extensions import Panel
from tenants.audit import changes_of


def _last_editor(request: HttpRequest, conflict: Conflict) -> dict[str, Any] | None:
    change = changes_of(conflict.record).first()
    return {"change": change} if change else None


panels = [Panel(Conflict, "tenants/last_editor.html", _last_editor)]
