from copy import copy
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import AssetModel
from common import export
from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordView
from common.views.routes import record_routes
from reliability.charts.diagram_layout import chance, draw
from reliability.charts.diagrams import diagram_charts
from reliability.filters.fleet import DiagramFilter
from reliability.fleet.diagrams import solve
from reliability.forms.diagrams import DiagramForm, GroupForm, PartForm
from reliability.models.diagrams import Block, BlockDiagram
from reliability.services import diagrams
from reliability.tables.diagrams import BlockTable, DiagramTable
from tenants.middleware import access_of

DIAGRAMS = BlockDiagram.objects.select_related("model")
BLOCKS = Block.objects.select_related("diagram", "component")


class DiagramList(RecordList):
    rule = "reliability.view"
    queryset = DIAGRAMS
    table = DiagramTable
    filterset = DiagramFilter
    title = _("Will it finish the mission?")
    intro = _("A block diagram gives a system's reliability from that of its parts, and shows which matters most.")
    links = [(_("Add block diagram"), "blockdiagram-add")]


class DiagramDetail(RecordDetail):
    rule = "reliability.view"
    queryset = DIAGRAMS
    template_name = "reliability/fleet/diagram.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> Any:
        self.solution = solution = solve(self.record)
        if (file_format := request.GET.get("export", "")) in export.FORMATS:
            rows = [*export.table_rows(BlockTable(solution.blocks)), [_("System"), "", 1, "", solution.reliability, ""]]
            return export.download(rows, "block-diagram", file_format)
        return super().get(request, **kwargs)

    def get_context(self) -> dict[str, Any]:
        solution, ranking = self.solution, self.solution.ranking
        best = ranking[0].gain if ranking else None
        return {
            "intro": self.record.description,
            "solution": solution,
            "reliability": None if solution.reliability is None else chance(solution.reliability),
            "weakest": [node.block for node in ranking if best and (node.gain or 0) >= best * (1 - 1e-9)],
            "drawing": draw(solution.system) if solution.blocks else None,
            "charts": diagram_charts(solution),
            "table": BlockTable(ranking) if ranking else None,
            "may_edit": access_of(self.request).may("reliability.change"),
        }


class DiagramEdit(RecordEdit):
    rule = "reliability.change"
    queryset = DIAGRAMS
    form_class = DiagramForm
    service = diagrams.save_diagram


class DiagramRemove(FormPage):
    rule = "reliability.change"
    queryset = DIAGRAMS
    title = _("Remove the diagram and its blocks")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> str:
        diagrams.delete_diagram(self.record)
        return link("blockdiagram-list")


class BlockEdit(RecordEdit):
    rule = "reliability.change"
    queryset: Any = BLOCKS
    service = diagrams.save_block

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.wants_group = request.GET.get("kind") == "group"
        return super().dispatch(request, *args, **kwargs)

    def block(self) -> Block:
        return copy(self.record)

    @property
    def form_class(self) -> Any:  # type: ignore[override]
        return PartForm if self.block().is_part else GroupForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.block()}


class BlockAdd(BlockEdit):
    queryset = DIAGRAMS

    def block(self) -> Block:
        return Block(diagram=self.record, kind=Block.Kind.PARALLEL if self.wants_group else Block.Kind.PART)

    def get_title(self) -> StrOrPromise:
        return _("Add a group") if self.wants_group else _("Add a part")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "initial": {"parent": self.request.GET.get("parent")}}


class BlockMove(RecordView):
    rule = "reliability.change"
    queryset = BLOCKS

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return redirect(diagrams.move_block(self.record, up=request.POST.get("direction") == "up"))


class BlockRemove(FormPage):
    rule = "reliability.change"
    queryset = BLOCKS
    title = _("Remove the block, and any inside it")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> BlockDiagram:
        diagrams.delete_block(self.record)
        return self.record.diagram


def _of_model(request: HttpRequest, model: AssetModel) -> dict[str, Any] | None:
    more = link("blockdiagram-list", model=model.code)
    return table_panel(_("Block diagrams"), DiagramTable, DIAGRAMS.filter(model=model), more, exclude=["model"])


urlpatterns = [
    *record_routes("reliability/diagrams", "blockdiagram", DiagramList, DiagramDetail, DiagramEdit),
    path("reliability/diagrams/<int:pk>/remove/", DiagramRemove.as_view(), name="blockdiagram-remove"),
    path("reliability/diagrams/<int:pk>/blocks/add/", BlockAdd.as_view(), name="block-add"),
    path("reliability/blocks/<int:pk>/edit/", BlockEdit.as_view(), name="block-edit"),
    path("reliability/blocks/<int:pk>/move/", BlockMove.as_view(), name="block-move"),
    path("reliability/blocks/<int:pk>/remove/", BlockRemove.as_view(), name="block-remove"),
]
menu = [MenuItem("reliability/future", _("Block diagrams"), "blockdiagram-list", 40)]
buttons = [
    record_button(BlockDiagram, _("Edit"), "blockdiagram-edit", 20),
    record_button(BlockDiagram, _("Remove"), "blockdiagram-remove", 40),
    Button(AssetModel, _("Add block diagram"), lambda model: link("blockdiagram-add", model=model.pk), 70),
]
panels = [Panel(AssetModel, "common/table_panel.html", _of_model, 60)]
