"""The language switch, on the login page and in the user's menu."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from tenants.models.members import Member
from tenants.scoping import everywhere, scope
from tenants.services.members import save_preferences


@require_POST
def switch(request: HttpRequest) -> HttpResponse:
    language = request.POST.get("language", "")
    if language not in dict(settings.LANGUAGES):
        return HttpResponse(status=400)
    if request.user.is_authenticated:
        with everywhere():
            members = list(Member.objects.filter(user=request.user, is_active=True).select_related("organisation"))
        for member in members:
            member.language = language
            with scope(member.organisation, request.user):
                save_preferences(member)
    return set_language(request)
