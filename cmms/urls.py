"""The URL map. Each module of an app's `views` brings its `urlpatterns`, and each of its `api` its `routes`."""

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from cmms import entrance, language, monitoring, web_app
from cmms.reference.views import reference
from common.discovery import collect
from tenants.views import invitations

router = SimpleRouter()
for prefix, viewset, name in collect("api", "routes"):
    router.register(prefix, viewset, basename=name)

urlpatterns = [
    path("", entrance.home, name="home"),
    path("language/", language.switch, name="language"),
    path("healthz", monitoring.healthz, name="healthz"),
    path("readyz", monitoring.readyz, name="readyz"),
    path("metrics", monitoring.metrics, name="metrics"),
    path("manifest.webmanifest", web_app.manifest, name="manifest"),
    path("service-worker.js", web_app.service_worker, name="service-worker"),
    path("no-signal/", web_app.no_signal, name="no-signal"),
    path("join/<str:secret>/", invitations.accept, name="invitation-accept"),
    path("accounts/", include("allauth.urls")),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("api/v1/docs/", reference, name="api-docs"),
    path("api/v1/orgs/<slug:org>/", include((router.urls, "api"))),
    path("o/<slug:org>/", include(collect("views", "urlpatterns"))),
]
handler404 = entrance.not_found
