from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django_stubs_ext import StrOrPromise


def show_secret(request: HttpRequest, title: StrOrPromise, secret: str, next_url: str) -> HttpResponse:
    """The one page on which a new password or token appears. It is stored nowhere, the session included."""
    response = render(request, "tenants/secret.html", {"title": title, "secret": secret, "next_url": next_url})
    add_never_cache_headers(response)
    return response
