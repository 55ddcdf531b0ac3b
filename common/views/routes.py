from django.urls import URLPattern, path
from django.views import View


def record_routes(
    prefix: str, name: str, listing: type[View], detail: type[View], edit: type[View], void: type[View] | None = None
) -> list[URLPattern]:
    """The pages that most records have, named `<name>-list`, `-add`, `-detail`, `-edit` and `-void`."""
    pages = [
        ("", listing, "list"),
        ("add/", edit, "add"),
        ("<int:pk>/", detail, "detail"),
        ("<int:pk>/edit/", edit, "edit"),
        ("<int:pk>/void/", void, "void"),
    ]
    return [path(f"{prefix}/{rest}", view.as_view(), name=f"{name}-{page}") for rest, view, page in pages if view]
