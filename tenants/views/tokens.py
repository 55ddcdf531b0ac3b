from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import MenuItem
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage
from tenants.forms.members import TokenForm
from tenants.middleware import access_of
from tenants.models.members import Token
from tenants.services.tokens import issue_token, revoke_token
from tenants.tables.members import TokenTable
from tenants.views.secrets import show_secret


def _visible(request: HttpRequest) -> QuerySet[Token]:
    access, tokens = access_of(request), Token.objects.select_related("member__user")
    return tokens if access.may("organisation.manage") else tokens.filter(member=access.member)


class TokenList(RecordList):
    rule = "own.change"
    table = TokenTable
    intro = _("A token lets a program use the API with your role. The routes are described at /api/v1/docs/.")
    links = [(_("New token"), "token-add")]

    def get_queryset(self) -> QuerySet[Token]:
        return _visible(self.request)


class TokenAdd(FormPage):
    rule = "own.change"
    form_class = TokenForm
    title = _("New token")

    def perform(self, form: Any) -> HttpResponse:
        form.instance.member = access_of(self.request).member
        return show_secret(self.request, form.instance.name, issue_token(form.instance), link("token-list"))


class TokenRevoke(FormPage):
    rule = "own.change"
    queryset = Token.objects.all()
    title = submit = _("Revoke token")
    intro = _("Programs that use it are refused from now on.")
    done = _("Revoked.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.queryset = _visible(request)
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: Any) -> Token:
        return revoke_token(self.record)


urlpatterns = [
    path("tokens/", TokenList.as_view(), name="token-list"),
    path("tokens/add/", TokenAdd.as_view(), name="token-add"),
    path("tokens/<int:pk>/revoke/", TokenRevoke.as_view(), name="token-revoke"),
]
menu = [MenuItem("settings", _("API tokens"), "token-list", 80)]
