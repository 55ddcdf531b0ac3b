from typing import Any

from django.urls import path
from django.views.generic import TemplateView

from common.extensions import HOME, buttons_for, panels_for


class Home(TemplateView):
    rule = "home.view"
    template_name = "cmms/home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {"buttons": buttons_for(self.request, HOME), "panels": panels_for(self.request, HOME)}


urlpatterns = [path("", Home.as_view(), name="org-home")]
