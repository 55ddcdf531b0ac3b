from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, Level
from common.extensions import Button, MenuItem, Panel, panels_for
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordEdit
from reliability.filters.advice import ComponentPolicyFilter, UnitPolicyFilter
from reliability.forms.settings import ComponentPolicyForm, SettingsForm, UnitPolicyForm
from reliability.models.settings import AnalysisSettings, ComponentPolicy, UnitPolicy
from reliability.services import settings
from reliability.services.freshness import ask_for_recompute
from reliability.tables.settings import ComponentPolicyTable, UnitPolicyTable
from reliability.views.evidence import way_back
from tenants.middleware import access_of
from tenants.models.jobs import Job


class RecomputeNow(FormPage):
    rule = "reliability.change"
    title = _("Recompute now")
    intro = _("Brings every figure and suggestion up to date with the records.")
    submit = _("Recompute now")
    done = ""

    def perform(self, form: Any) -> Job:
        return ask_for_recompute(way_back(self.request) or link("suggestion-list"))


class InputEdit(RecordEdit):
    """Whoever was sent here by a page of advice goes back to it, to see what the change did."""

    rule = "reliability.change"
    done: StrOrPromise = _("Saved. The figures follow at the next recompute.")
    template_name = "reliability/settings_form.html"

    def perform(self, form: Any) -> Any:
        saved = super().perform(form)
        if back := way_back(self.request):
            self.done = ""
            return ask_for_recompute(back)
        return saved


class SettingsPage(InputEdit):
    queryset = AnalysisSettings.objects.all()
    form_class = SettingsForm
    service = settings.save_settings
    title = _("Analysis settings")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": AnalysisSettings.current()}

    def get_context(self) -> dict[str, Any]:
        current = AnalysisSettings.current()
        return {"panels": panels_for(self.request, current) if current.pk else []}


class PolicyEdit(InputEdit):
    def get_context(self) -> dict[str, Any]:
        if self.record is None:
            return {}
        remove_url = link(f"{self.record._meta.model_name}-remove", self.record.pk)
        return {"remove_url": remove_url, "panels": panels_for(self.request, self.record)}


class PolicyRemove(FormPage):
    rule = "reliability.change"
    title = _("Remove these costs")
    submit = _("Remove")
    done = _("Removed. The figures follow at the next recompute.")


class ComponentPolicyList(RecordList):
    rule = "reliability.change"
    queryset = ComponentPolicy.objects.select_related("component").order_by("component__code", "mode")
    table = ComponentPolicyTable
    filterset = ComponentPolicyFilter
    intro = _("What a planned change and a failure cost, for a component or for one of its failure modes.")
    links = [(_("Add costs"), "componentpolicy-add")]


class ComponentPolicyEdit(PolicyEdit):
    queryset = ComponentPolicy.objects.all()
    form_class = ComponentPolicyForm
    service = settings.save_component_policy


class ComponentPolicyRemove(PolicyRemove):
    queryset = ComponentPolicy.objects.all()

    def perform(self, form: Any) -> ComponentType:
        settings.delete_component_policy(self.record)
        return self.record.component


class UnitPolicyList(RecordList):
    rule = "reliability.change"
    queryset = UnitPolicy.objects.select_related("asset").order_by("asset__code")
    table = UnitPolicyTable
    filterset = UnitPolicyFilter
    intro = _("These give a unit whose failure rate rises an overhaul interval. A fleet's costs hold for its units.")
    links = [(_("Add costs"), "unitpolicy-add")]


class UnitPolicyEdit(PolicyEdit):
    queryset = UnitPolicy.objects.all()
    form_class = UnitPolicyForm
    service = settings.save_unit_policy
    intro = UnitPolicyList.intro


class UnitPolicyRemove(PolicyRemove):
    queryset = UnitPolicy.objects.all()

    def perform(self, form: Any) -> Asset:
        settings.delete_unit_policy(self.record)
        return self.record.asset


def _overhaul_costs_url(asset: Asset) -> str | None:
    if asset.component_id and asset.level != Level.UNIT:
        return None
    policy = UnitPolicy.objects.filter(asset=asset).first()
    return link("unitpolicy-edit", policy.pk) if policy else link("unitpolicy-add", asset=asset.code)


def _costs(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    rows = ComponentPolicyList.queryset.filter(component=component)
    hidden = ["component"] if access_of(request).may("reliability.change") else ["component", "edit"]
    return table_panel(_("Costs and targets"), ComponentPolicyTable, rows, shown=100, exclude=hidden)


urlpatterns = [
    path("reliability/recompute/", RecomputeNow.as_view(), name="recompute"),
    path("reliability/settings/", SettingsPage.as_view(), name="analysis-settings"),
    path("reliability/costs/", ComponentPolicyList.as_view(), name="componentpolicy-list"),
    path("reliability/costs/add/", ComponentPolicyEdit.as_view(), name="componentpolicy-add"),
    path("reliability/costs/<int:pk>/", ComponentPolicyEdit.as_view(), name="componentpolicy-edit"),
    path("reliability/costs/<int:pk>/remove/", ComponentPolicyRemove.as_view(), name="componentpolicy-remove"),
    path("reliability/overhaul-costs/", UnitPolicyList.as_view(), name="unitpolicy-list"),
    path("reliability/overhaul-costs/add/", UnitPolicyEdit.as_view(), name="unitpolicy-add"),
    path("reliability/overhaul-costs/<int:pk>/", UnitPolicyEdit.as_view(), name="unitpolicy-edit"),
    path("reliability/overhaul-costs/<int:pk>/remove/", UnitPolicyRemove.as_view(), name="unitpolicy-remove"),
]
menu = [
    MenuItem("reliability/inputs", _("Costs and targets"), "componentpolicy-list", 10),
    MenuItem("reliability/inputs", _("Overhaul costs"), "unitpolicy-list", 20),
    MenuItem("reliability/inputs", _("Analysis settings"), "analysis-settings", 50),
]
buttons = [
    Button(Asset, _("Overhaul costs"), _overhaul_costs_url, 72),
    Button(ComponentType, _("Add costs"), lambda component: link("componentpolicy-add", component=component.code), 30),
]
panels = [Panel(ComponentType, "common/table_panel.html", _costs, 20)]
