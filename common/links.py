"""Links within the organisation of the running request or job."""

from contextvars import ContextVar
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

current_slug: ContextVar[str] = ContextVar("current_slug")


def link(route: str, *args: Any, **query: Any) -> str:
    """`link("asset-detail", 7, tab="history")`: the route's address, with keywords as the query string."""
    url = reverse(route, args=[current_slug.get(), *args])
    return f"{url}?{urlencode(query, doseq=True)}" if query else url


def may_open(request: HttpRequest, url: str, method: str = "GET") -> bool:
    """Whether the gate would let this member through, so that a button never repeats its page's rule."""
    access = getattr(request, "access", None)
    return bool(access and access.may_open(url, method))
