"""The pages that lie outside any organisation."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from tenants.services.members import organisations_of


@login_required
def home(request: HttpRequest) -> HttpResponse:
    organisations = organisations_of(request.user)
    if len(organisations) == 1:
        return redirect("org-home", org=organisations[0].slug)
    return render(request, "cmms/organisations.html", {"organisations": organisations})


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": _("Not found.")}, status=404)
    return render(request, "404.html", status=404)
