"""Each role lands on its own page, which the apps fill with `panels` and `buttons`."""

from typing import Any

from django.urls import path
from django.views.generic import TemplateView

from common.extensions import AdminHome, HomePage, PlannerHome, TechnicianHome, ViewerHome, buttons_for, panels_for
from tenants.middleware import access_of
from tenants.models.members import Role

HOMES: dict[str, type[HomePage]] = {
    Role.VIEWER: ViewerHome,
    Role.TECHNICIAN: TechnicianHome,
    Role.PLANNER: PlannerHome,
    Role.ADMIN: AdminHome,
}


class Home(TemplateView):
    rule = "home.view"
    template_name = "cmms/home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        home = HOMES[access_of(self.request).member.role]()
        return {"buttons": buttons_for(self.request, home), "panels": panels_for(self.request, home)}


urlpatterns = [path("", Home.as_view(), name="org-home")]
