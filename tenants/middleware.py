"""The one gate in front of every organisation's pages and API: who is asking, may they, and for whom."""

from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import urlsplit

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import Resolver404, ResolverMatch, resolve
from django.utils import translation
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from django.views.defaults import permission_denied

from tenants.languages import chosen_language
from tenants.models.members import Member, Token
from tenants.rules import SAFE_METHODS, allows, rule_for
from tenants.scoping import nowhere, scope
from tenants.services.members import membership
from tenants.services.tokens import find_token


@dataclass(frozen=True)
class Access:
    """What the gate found out, left on the request as `access`."""

    member: Member
    token: Token | None = None

    def may(self, rule: str | None) -> bool:
        return allows(self.member.role, rule)

    def may_open(self, url: str, method: str = "GET") -> bool:
        return self.may(rule_for(resolve(urlsplit(url).path).func, method))


def access_of(request: object) -> Access:
    """The typed way to `request.access`, for Django's requests and the API's."""
    return request.access  # type: ignore[attr-defined]


class OrganisationGate:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with nowhere():
            try:
                match = resolve(request.path_info)
            except Resolver404:
                return self.get_response(request)
            if "org" not in match.kwargs:
                is_own_page = match.url_name == "home" or match.route.startswith("accounts/")
                if is_own_page and request.user.is_authenticated:
                    _speak(chosen_language(request.user))
                return self.get_response(request)
            response = self._guard(request, match)
            patch_cache_control(response, private=True)
            return response

    def _guard(self, request: HttpRequest, match: ResolverMatch) -> HttpResponse:
        is_api, slug, method = match.namespace == "api", match.kwargs["org"], request.method or ""
        token = None
        if is_api and "Authorization" in request.headers:
            scheme, _space, secret = request.headers["Authorization"].partition(" ")
            token = find_token(secret.strip()) if scheme.lower() == "bearer" else None
            if token is None:
                return _unauthorised(_("This token is unknown, expired or revoked."))
            member = token.member if token.member.organisation.slug == slug else None
        elif request.user.is_authenticated:
            member = membership(request.user, slug)
        elif is_api:
            return _unauthorised(_("Send a token in the header “Authorization: Bearer TOKEN”."))
        else:
            return redirect_to_login(request.get_full_path())
        if member is None:
            raise Http404

        if token is None:
            _speak(member.language)
        access = Access(member, token)
        vars(request).update(access=access, organisation=member.organisation)
        with scope(member.organisation, member.user):
            if not access.may(rule_for(match.func, method)):
                refusal = _("Your role (%(role)s) does not allow this.") % {"role": member.get_role_display()}
            elif token and token.read_only and method not in SAFE_METHODS:
                refusal = _("This token is read-only.")
            else:
                return self.get_response(request)
            if is_api:
                return JsonResponse({"detail": refusal}, status=403)
            return permission_denied(request, PermissionDenied(refusal))


def _speak(language: str) -> None:
    """A member's choice stands above the browser's, which Django has activated."""
    if language:
        translation.activate(language)


def _unauthorised(detail: str) -> HttpResponse:
    return JsonResponse({"detail": detail}, status=401, headers={"WWW-Authenticate": "Bearer"})
