from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import SessionAuthentication
from rest_framework.request import Request


class GateAuthentication(SessionAuthentication):
    """Takes over what the gate found. A caller with a login session instead of a token needs its CSRF token."""

    def authenticate(self, request: Request) -> Any:
        access = getattr(request._request, "access", None)
        if access is None:
            return None
        if access.token is None:
            self.enforce_csrf(request)
        return access.member.user, access.token


class GateScheme(OpenApiAuthenticationExtension):
    target_class = GateAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
