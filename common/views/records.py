import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import OperationalError, models, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import NoReverseMatch
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views import View
from django_stubs_ext import StrOrPromise

from common import busy, export
from common.conflicts import find_conflict, shown_values
from common.extensions import buttons_for, later_panel, panel_table, panels_for
from common.formatting import exact, exact_money, figure
from common.forms import Form, ReasonForm, show_errors
from common.links import link, may_open


class RecordView(View):
    """A page about the record whose `pk` is in the URL."""

    rule: str
    queryset: models.QuerySet
    record: Any = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if "pk" in kwargs:
            self.record = get_object_or_404(self.queryset.all(), pk=kwargs["pk"])
        return super().dispatch(request, *args, **kwargs)

    def get_context(self) -> dict[str, Any]:
        return {}


class RecordDetail(RecordView):
    """The record's `facts`, then the buttons and panels that any app declares for its model."""

    # Field names, or (label, attribute) pairs. Empty ones are left out.
    facts: Sequence[str | tuple[StrOrPromise, str]] = ()
    money_facts: Sequence[str] = ()
    # Yes-or-no facts that are shown only when they hold.
    rare_facts: Sequence[str] = ()
    template_name = "common/detail.html"

    def get_units(self) -> dict[str, str]:
        """Of the facts that are measured in one, by name."""
        return {}

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if "table" in request.GET and (file_format := request.GET.get("export", "")) in export.FORMATS:
            heading, table = panel_table(request, self.record, request.GET["table"])
            return export.download(export.table_rows(table), slugify(heading) or "table", file_format)
        if "panel" in request.GET:
            return HttpResponse(later_panel(request, self.record))
        context = {
            "object": self.record,
            "title": str(self.record),
            "kind": capfirst(self.record._meta.verbose_name),
            "kind_url": self._list_url(),
            "facts": [fact for name in self.facts if (fact := self._fact(name))],
            "buttons": buttons_for(request, self.record),
            "panels": panels_for(request, self.record),
        }
        return render(request, self.template_name, context | self.get_context())

    def _list_url(self) -> str:
        with suppress(NoReverseMatch):
            if may_open(self.request, url := link(f"{self.record._meta.model_name}-list")):
                return url
        return ""

    def _fact(self, declared: str | tuple[StrOrPromise, str]) -> dict[str, Any] | None:
        label, name = (None, declared) if isinstance(declared, str) else declared
        value = attrgetter(name)(self.record)
        if value is None or value == "" or (name in self.rare_facts and not value):
            return None
        url = value.get_absolute_url() if hasattr(value, "get_absolute_url") else ""
        if display := getattr(self.record, f"get_{name}_display", None):
            value = display()
        elif isinstance(value, bool):
            value = _("Yes") if value else _("No")
        elif name in self.money_facts:
            value = exact_money(value, self.request.organisation.currency)  # type: ignore[attr-defined]
        elif isinstance(value, float) and (unit := self.get_units().get(name)):
            value = figure(value, unit, digits=9)
        elif isinstance(value, Decimal):
            value = exact(value)
        elif isinstance(value, float):
            value = figure(value, digits=4)
        return {"label": capfirst(label or self.record._meta.get_field(name).verbose_name), "value": value, "url": url}


class FormPage(RecordView):
    """A form whose `perform` calls a service. A refusal comes back on the form, with what was typed."""

    form_class: type[forms.BaseForm] = Form
    title: StrOrPromise = ""
    intro: StrOrPromise = ""
    submit: StrOrPromise = gettext_lazy("Save")
    done: StrOrPromise = gettext_lazy("Saved.")
    template_name = "common/form.html"

    def perform(self, form: Any) -> Any:
        """Do the work. Return the record or address to go on to; None goes back to this view's record."""
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        """A link can fill in a new form through its query string."""
        if self.request.method == "POST":
            return {"data": self.request.POST, "files": self.request.FILES}
        return {} if self.record else {"initial": self.request.GET.dict()}

    def get_title(self) -> StrOrPromise:
        return self.title

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return self.show(self.form_class(**self.get_form_kwargs()))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = self.form_class(**self.get_form_kwargs())
        if not form.is_valid():
            return self.show(form)
        try:
            with transaction.atomic():
                outcome = self.perform(form) or self.record
        except ValidationError as error:
            show_errors(form, error)
            return self.show(form)
        except OperationalError as error:
            if not busy.is_busy(error):
                raise
            form.add_error(None, str(busy.MESSAGE))
            return busy.try_later(self.show(form))
        if isinstance(outcome, HttpResponse):
            return outcome
        if self.done:
            messages.success(request, self.done)
        return redirect(outcome)

    def show(self, form: forms.BaseForm) -> HttpResponse:
        return self._render(form)

    def _render(self, form: forms.BaseForm, **more: Any) -> HttpResponse:
        context = {
            **more,
            "form": form,
            "object": self.record,
            "title": self.get_title(),
            "intro": self.intro,
            "submit": self.submit,
        }
        return render(self.request, self.template_name, context | self.get_context())


class RecordEdit(FormPage):
    """Adds a record, or with a `pk` in the URL changes one: declare `rule`, `queryset`, `form_class` and `service`.

    If somebody else changed the record meanwhile, the form comes back unsaved with both people's changes in it.
    """

    service: Callable[..., Any]

    @transaction.atomic
    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if "seen" not in request.POST:
            return super().post(request, **kwargs)
        # The organisation first, as the services do it.
        for row in filter(None, [getattr(request, "organisation", None), self.record]):
            list(type(row).objects.select_for_update(no_key=True, of=["self"]).filter(pk=row.pk).values_list("pk"))
        if self.record:
            self.record = get_object_or_404(self.queryset.all(), pk=self.record.pk)
        given = self.get_form_kwargs()
        current: Any = self.form_class(**given | {"data": None, "files": None})
        if (conflict := find_conflict(current, request.POST)) is None:
            return super().post(request, **kwargs)
        warning = {"conflict": conflict, "conflict_panels": panels_for(request, conflict)}
        seen = json.dumps(shown_values(current))
        return self._render(self.form_class(**given | {"data": conflict.merged}), seen=seen, **warning)

    def show(self, form: Any) -> HttpResponse:
        if form.is_bound:
            return self._render(form, seen=self.request.POST.get("seen", ""))
        return self._render(form, seen=json.dumps(shown_values(form)) if form.instance.pk else "")

    def get_form_kwargs(self) -> dict[str, Any]:
        # A copy, because an invalid form still writes what was typed into its instance.
        return {**super().get_form_kwargs(), "instance": copy(self.record)}

    def get_title(self) -> StrOrPromise:
        names = {"kind": self.queryset.model._meta.verbose_name}
        return self.title or (_("Edit %(kind)s") if self.record else _("Add %(kind)s")) % names

    def perform(self, form: forms.ModelForm) -> Any:
        saved = type(self).service(form.save(commit=False))
        form.save_m2m()
        return saved


class RecordVoid(FormPage):
    """Strikes a record out: declare `rule`, `queryset` and `service`, which takes the record and the reason."""

    service: Callable[..., Any]
    form_class = ReasonForm
    intro = gettext_lazy("It stays on record, struck out, and no longer counts in any figure. This cannot be undone.")
    submit = gettext_lazy("Void")
    done = gettext_lazy("Voided.")

    def get_title(self) -> StrOrPromise:
        return _("Void %(kind)s") % {"kind": self.queryset.model._meta.verbose_name}

    def perform(self, form: ReasonForm) -> Any:
        return type(self).service(self.record, form.cleaned_data["reason"])
