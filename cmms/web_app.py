"""What makes Rocof installable. A service worker only controls the addresses below its own, so it is at the root."""

import json

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache


def manifest(request: HttpRequest) -> JsonResponse:
    icons = [
        {"src": static(f"cmms/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    described = {
        "name": "Rocof",
        "short_name": "Rocof",
        "description": _("Log failures, readings and work, with or without a signal."),
        "start_url": reverse("home"),
        "display": "standalone",
        "theme_color": "#12302e",
        "background_color": "#f3f5f6",
        "icons": icons,
    }
    return JsonResponse(described, content_type="application/manifest+json")


@never_cache
def service_worker(request: HttpRequest) -> HttpResponse:
    scripts = ", ".join(json.dumps(static(f"workorders/phone/{name}.js")) for name in ("outbox", "shelf", "worker"))
    source = f"const NO_SIGNAL_URL = {json.dumps(reverse('no-signal'))};\nimportScripts({scripts});\n"
    return HttpResponse(source, content_type="text/javascript")


def no_signal(request: HttpRequest) -> HttpResponse:
    """Rendered without the request, because it stays on the phone after its user has logged out."""
    return HttpResponse(render_to_string("cmms/no_signal.html"))
