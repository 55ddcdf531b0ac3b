import hashlib
import uuid
from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.forms.tree import AssetField
from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.formatting import figure
from common.forms import Form, MomentField, keep_seconds
from common.validation import moment
from tenants.forms.attachments import AttachmentsField
from tenants.forms.custom import WithCustomFields
from tenants.services.attachments import attach
from workorders.models.failures import Failure, FailureCode
from workorders.services.failure_choices import choices_for
from workorders.services.failure_reports import (
    log_failure,
    reported_asset,
    reported_position,
    set_times,
    work_started_at,
)

FOLDS = [
    (_("Repair times"), ["started_at", "restored_at"]),
    (_("Effect on service"), ["delay_minutes", "stopped_service", "needed_rescue", "cancelled_service"]),
    (_("Found at an inspection"), ["last_ok_at"]),
    (_("Cause and reference"), ["cause", "reference"]),
]
ACTIONS = [("", _("Not stated (taken as replaced)")), *Failure.Action.choices]


def _component_label(component: ComponentType) -> str:
    return component.code if component.name == component.code else f"{component.name} ({component.code})"


def _position_label(position: Asset) -> str:
    number, parent = position.position or "1", position.parent
    return f"{number} · {parent.name}" if parent and parent.component_id else number


class FailureForm(WithCustomFields):
    """The choices only guide: whether the asset has that component and position is for the service to say."""

    asset = AssetField()
    component = forms.ModelChoiceField(
        ComponentType.objects.all(), to_field_name="code", required=False, label=_("Component")
    )
    position = forms.CharField(label=_("Position"), max_length=18, required=False, widget=forms.Select)
    failure_code = forms.ModelChoiceField(
        FailureCode.objects.all(), to_field_name="code", required=False, label=_("Failure code")
    )
    started_at = MomentField(label=_("Work started at"), required=False)
    restored_at = MomentField(label=_("Restored at"), required=False)

    class Meta:
        model = Failure
        fields = [
            "asset",
            "component",
            "failure_code",
            "mode",
            "description",
            "is_open",
            "time",
            "last_ok_at",
            "action",
            "delay_minutes",
            "stopped_service",
            "needed_rescue",
            "cancelled_service",
            "cause",
            "reference",
        ]
        labels = {"is_open": _("Still down"), "description": _("Note")}
        field_classes = {"time": MomentField, "last_ok_at": MomentField}
        help_texts = {"last_ok_at": _("If nobody saw it fail: the last check that found it working.")}
        widgets = {
            "mode": forms.TextInput({"list": "modes", "autocomplete": "off"}),
            "description": forms.Textarea({"rows": 2}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial.update(self.starting_values())
        self.chosen_asset = self._chosen_asset()
        self.offered = choices_for(self.chosen_asset, str(self["component"].value() or ""))
        self._offer_parts()
        self._offer_codes()
        self.fields["action"].widget.choices = ACTIONS

    def starting_values(self) -> dict[str, Any]:
        failure = self.instance
        return {
            "asset": reported_asset(failure),
            "component": failure.component,
            "position": reported_position(failure),
            "failure_code": failure.failure_code,
            "started_at": work_started_at(failure),
            "restored_at": failure.restored_at,
        }

    def _chosen_asset(self) -> Asset | None:
        try:
            return self.fields["asset"].to_python(self["asset"].value())
        except ValidationError:
            return None

    def _offer_parts(self) -> None:
        offered, asset = self.offered, self.chosen_asset
        groups = [(_("Fail most often"), offered.frequent), (_("Components"), offered.others)]
        options: list[Any] = [
            (label, [(each.code, _component_label(each)) for each in types]) for label, types in groups if types
        ]
        typed = str(self["component"].value() or "")
        kept = self.is_bound or self.instance.pk
        if kept and typed and not (offered.component and offered.component.code == typed):
            options.append((typed, typed))
        whole = asset.name if asset and asset.component_id else _("Not known, or the whole asset")
        self.fields["component"].widget.choices = [("", whole), *options]

        places = {each.position or "1": _position_label(each) for each in offered.positions}
        if kept and (typed := self["position"].value()):
            places.setdefault(typed, typed)
        is_position = asset is not None and offered.component == asset.component
        self.asks_position = bool(places) and (not is_position or bool(kept and typed))
        self.fields["position"].widget.choices = [("", _("Not known")), *places.items()]

    def _offer_codes(self) -> None:
        field = cast(forms.ModelChoiceField, self.fields["failure_code"])
        field.queryset = codes = FailureCode.objects.filter(Q(is_active=True) | Q(pk=self.instance.failure_code_id))
        groups = [(_("Counted as a failure"), True), (_("Not counted"), False)]
        field.widget.choices = [
            ("", _("Not classified yet")),
            *((label, [(c.code, str(c)) for c in codes if c.counted == counted]) for label, counted in groups),
        ]

    def clean(self) -> dict[str, Any] | None:
        typed = super().clean() or {}
        if typed.get("is_open") and typed.get("restored_at"):
            self.add_error("restored_at", _("It cannot be both restored and still down. Clear one of the two."))
        return typed

    def failure(self) -> Failure:
        typed = self.cleaned_data
        if not self.instance.pk or not self.unchanged("time", "started_at", "restored_at"):
            set_times(self.instance, typed["started_at"], typed["restored_at"])
        return self.instance

    def unchanged(self, *names: str) -> bool:
        return all(self.cleaned_data[name] == self.initial[name] for name in names)

    def folds(self) -> list[dict[str, Any]]:
        """The rarely used fields. A fold is open if it holds an error or something that was entered."""
        return [
            {
                "label": label,
                "fields": [self[name] for name in names],
                "open": any(self[name].errors or self[name].value() for name in names),
            }
            for label, names in FOLDS
        ]


class NewFailureForm(FailureForm):
    meter_value = forms.FloatField(label=_("Meter reading"), min_value=0, required=False)
    photos = AttachmentsField()
    key = forms.CharField(max_length=64, required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        meter, unit, last = self.fields["meter_value"], self.offered.meter_unit, self.offered.last_reading
        if unit:
            meter.label = _("Meter reading (%(unit)s)") % {"unit": unit}
        if last:
            names = {"value": figure(last.value, unit, digits=9), "time": moment(last.time)}
            meter.help_text = _("Last read: %(value)s on %(time)s.") % names

    def starting_values(self) -> dict[str, Any]:
        return {"time": self.initial.get("time") or timezone.now(), "key": uuid.uuid4().hex}

    def clean(self) -> dict[str, Any] | None:
        # The default time is made anew for each request, so its seconds are not the form's to keep.
        self.initial.pop("time", None)
        return super().clean()

    def failure(self) -> Failure:
        """The key covers the content too: going back and changing the form reports another failure, not a repeat."""
        content = repr([(name, self.data.get(name, "")) for name in self.fields])
        self.instance.key = hashlib.sha256(content.encode()).hexdigest()
        return super().failure()

    def log(self, photos: Sequence[File]) -> Failure:
        """Raises `LikelyDuplicate` unless the sender has confirmed that this is another failure."""
        typed, warn = self.cleaned_data, "confirmed" not in self.data
        failure = log_failure(self.failure(), position=typed["position"], meter_value=typed["meter_value"], warn=warn)
        # A form that is sent twice gets its first failure back, which has the photos.
        if failure is self.instance:
            attach(failure, photos)
        return failure


class RestoreForm(Form):
    started_at = MomentField(label=_("Work started at"), required=False)
    restored_at = MomentField(label=_("Restored at"), initial=timezone.now)
    action = forms.ChoiceField(label=_("What was done"), choices=ACTIONS, required=False)

    def clean(self) -> dict[str, Any] | None:
        keep_seconds(self)
        return super().clean()
