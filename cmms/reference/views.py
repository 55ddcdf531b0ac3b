from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from cmms.reference.resources import refusals, resources


@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    """The list of resources, or the one that `?resource=` names."""
    name = request.GET.get("resource", "")
    if resource := resources().get(name):
        return render(request, "cmms/reference/resource.html", {"title": name, "resource": resource})
    context = {
        "title": _("API reference"),
        "unknown": name,
        "base_url": settings.BASE_URL,
        "resources": resources().values(),
        "refusals": refusals(),
    }
    return render(request, "cmms/reference/index.html", context, status=404 if name else 200)
