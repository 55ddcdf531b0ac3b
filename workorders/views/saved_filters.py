from typing import Any

from django.http import Http404, HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.views.records import FormPage
from tenants import audit
from tenants.middleware import access_of
from workorders.forms.orders import SavedFilterForm
from workorders.models.saved_filters import SavedFilter
from workorders.services.saved_filters import filters_of, save_filter


class FilterSave(FormPage):
    rule = "own.change"
    form_class = SavedFilterForm
    title = _("Save these filters")
    intro = _("They become a tab above your list of work orders.")

    def perform(self, form: SavedFilterForm) -> SavedFilter:
        return save_filter(SavedFilter(member=access_of(self.request).member, **form.cleaned_data))


class FilterRemove(FormPage):
    rule = "own.change"
    queryset = SavedFilter.objects.all()
    title = _("Remove saved filter")
    submit = _("Remove")
    done = _("Removed.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not filters_of(access_of(request).member).filter(pk=kwargs["pk"]).exists():
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def perform(self, form: Any) -> str:
        audit.delete(self.record)
        return link("workorder-list")


urlpatterns = [
    path("saved-filters/add/", FilterSave.as_view(), name="savedfilter-add"),
    path("saved-filters/<int:pk>/remove/", FilterRemove.as_view(), name="savedfilter-remove"),
]
