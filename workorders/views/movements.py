from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.urls import path
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from common.extensions import Button, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordVoid
from workorders.filters.rotables import MovementFilters
from workorders.forms.rotables import (
    InstallForm,
    MoveForm,
    MovementForm,
    RemoveForm,
    RepairForm,
    ScrapForm,
)
from workorders.models.failures import Failure
from workorders.rotable_ages import standings
from workorders.services.movements import record_movements, save_movement, void_movement
from workorders.tables.rotables import MovementTable
from workorders.views.rotables import ROTABLES

Action = Movement.Action
MOVEMENTS = Movement.objects.select_related("rotable__component", "position")


class RotableMove(FormPage):
    rule = "rotables.move"
    queryset = ROTABLES

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": self.request.GET.dict(), **super().get_form_kwargs(), "rotable": self.record}

    def perform(self, form: MoveForm) -> None:
        movements = record_movements(form.movements())
        fitted = [each.rotable for each in movements if each.action == Action.INSTALL and each.rotable != self.record]
        for text in [*(each.warning for each in standings(fitted).values()), *map(_warranty, movements)]:
            if text:
                messages.warning(self.request, text)


class MovementList(RecordList):
    rule = "assets.view"
    queryset = MOVEMENTS
    table = MovementTable
    filterset = MovementFilters


class MovementDetail(RecordDetail):
    rule = "assets.view"
    queryset = MOVEMENTS
    facts = ["rotable", "action", "time", "position", "planned", "as_new", "reason", "reference", "renewal"]

    def get_context(self) -> dict[str, Any]:
        failure = Failure.objects.filter(link__removal=self.record).first()
        own = [{"label": _("Failure"), "value": failure, "url": failure.get_absolute_url()}] if failure else []
        return {"facts": [*filter(None, map(self._fact, self.facts)), *own]}


class MovementEdit(RecordEdit):
    rule = "assets.change"
    queryset = MOVEMENTS
    form_class = MovementForm
    service = save_movement


class MovementVoid(RecordVoid):
    rule = "assets.change"
    queryset = MOVEMENTS
    service = void_movement
    intro = _(
        "An installation takes its removal with it, and a removal the failure made from it. This cannot be undone."
    )


def _warranty(movement: Movement) -> str:
    end = movement.rotable.warranty_end
    if not (movement.is_failure and end and timezone.localdate(movement.time) <= end):
        return ""
    message = _("%(part)s failed under warranty, which runs until %(day)s.")
    return message % {"part": movement.rotable, "day": date_format(end)}


def _move_button(label: Any, route: str, after: tuple[str | None, ...], order: int) -> Button:
    def url(rotable: Any) -> str | None:
        return link(route, rotable.pk) if rotable.last_action in after else None

    return Button(Rotable, label, url, order, primary=order == 10)


def _claim(request: HttpRequest, movement: Movement) -> dict[str, Any] | None:
    return {"warnings": [text]} if (text := _warranty(movement)) else None


def _history(request: HttpRequest, rotable: Rotable) -> dict[str, Any] | None:
    rows, more = MOVEMENTS.filter(rotable=rotable), link("movement-list", rotable=rotable.pk)
    return table_panel(_("Movements"), MovementTable, rows, more, shown=20, exclude=["serial", "component"])


def _position_history(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    rows, more = MOVEMENTS.filter(asset.subtree("position"), voided_at=None), link("movement-list", asset=asset.code)
    return table_panel(
        _("Movements of rotables"), MovementTable, rows, more, shown=6, exclude=["component", "voided_at"]
    )


def _removal(request: HttpRequest, failure: Failure) -> dict[str, Any] | None:
    rows = MOVEMENTS.filter(link__failure=failure)
    return table_panel(_("Removal for this failure"), MovementTable, rows, exclude=["nature", "voided_at"])


def _holder_url(asset: Asset) -> str | None:
    held = (
        asset.component_id
        and ROTABLES.filter(movements__position=asset, last_position=asset.pk, last_action="install").first()
    )
    return link("rotable-remove", held.pk) if held else None


def _move(name: str, form: type[MoveForm], title: Any) -> Any:
    return path(f"rotables/<int:pk>/{name}/", RotableMove.as_view(form_class=form, title=title), name=f"rotable-{name}")


urlpatterns = [
    _move("install", InstallForm, _("Install")),
    _move("remove", RemoveForm, _("Remove or exchange")),
    _move("repair", RepairForm, _("Record repair")),
    _move("scrap", ScrapForm, _("Scrap")),
    path("movements/", MovementList.as_view(), name="movement-list"),
    path("movements/<int:pk>/", MovementDetail.as_view(), name="movement-detail"),
    path("movements/<int:pk>/edit/", MovementEdit.as_view(), name="movement-edit"),
    path("movements/<int:pk>/void/", MovementVoid.as_view(), name="movement-void"),
]
buttons = [
    _move_button(_("Install"), "rotable-install", (None, Action.REMOVE, Action.REPAIR), 10),
    _move_button(_("Remove or exchange"), "rotable-remove", (Action.INSTALL,), 10),
    _move_button(_("Record repair"), "rotable-repair", (Action.REMOVE, Action.REPAIR), 20),
    _move_button(_("Record removal"), "rotable-remove", (None,), 60),
    _move_button(_("Record past stay"), "rotable-install", (Action.INSTALL, Action.SCRAP), 60),
    _move_button(_("Record past repair"), "rotable-repair", (Action.INSTALL,), 61),
    _move_button(_("Scrap"), "rotable-scrap", (None, Action.REMOVE, Action.REPAIR), 80),
    record_button(Movement, _("Correct"), "movement-edit"),
    record_button(Movement, _("Void"), "movement-void", 90),
    Button(Asset, _("Remove or exchange rotable"), _holder_url, 25),
]
panels = [
    Panel(Rotable, "common/table_panel.html", _history, 20),
    Panel(Movement, "assets/warnings.html", _claim, 1),
    Panel(Asset, "common/table_panel.html", _position_history, 64),
    Panel(Failure, "common/table_panel.html", _removal, 20),
]
