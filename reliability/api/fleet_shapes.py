"""How the fleet studies' computed answers look in the API, and how their questions are read."""

from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request

from reliability.models.results import Trend

Asked = TypeVar("Asked", bound=forms.Form)


def ask(form_class: type[Asked], request: Request) -> Asked:
    """The query string, read by the form of the matching page."""
    form = form_class(request.query_params)
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return form


def parameters_of(form_class: type[forms.Form]) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(
            name,
            OpenApiTypes.DATE if isinstance(field, forms.DateField) else str,
            description=field.label or "",
            enum=[value for value, _label in field.choices] if type(field) is forms.ChoiceField else None,  # type: ignore[misc,union-attr]
            many=isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField),
        )
        for name, field in form_class.base_fields.items()
    ]


def number(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


def sentences() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


def cost_sources() -> serializers.DictField:
    text = "How many failures were costed from `orders`, as `entered`, at the `general` cost, or are `unknown`."
    return serializers.DictField(child=serializers.IntegerField(), help_text=text)


class ParetoBarSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    failures = serializers.IntegerField()
    value = number()
    unknown = serializers.IntegerField(help_text="Failures that lack the measure.")
    share = number()
    cumulative = number()
    query = serializers.DictField(help_text="The parameters that narrow the question to this bar.")
    goes_deeper = serializers.BooleanField()


class ParetoSerializer(serializers.Serializer):
    failures = serializers.IntegerField()
    total = number()
    unknown = serializers.IntegerField()
    cost_sources = cost_sources()
    bars = ParetoBarSerializer(many=True)


class ScenarioEffectSerializer(serializers.Serializer):
    action = serializers.IntegerField(source="action.pk")
    component = serializers.CharField(source="action.component.code")
    failures_before = serializers.IntegerField()
    failures_after = number()
    rate_before = number(help_text="For each million of the units' use.")
    failure_cost = number()
    yearly_saving = number()
    payback_years = number()


class ScenarioOutcomeSerializer(serializers.Serializer):
    scenario = serializers.IntegerField(source="scenario.pk")
    name = serializers.CharField(source="scenario.name")
    start = serializers.DateTimeField(allow_null=True)
    end = serializers.DateTimeField(allow_null=True)
    unit = serializers.CharField()
    exposure = number()
    failures_before = serializers.IntegerField()
    failures_after = number()
    mtbf_before = number()
    mtbf_after = number()
    mtbf_gain = number()
    yearly_cost_before = number()
    yearly_cost_after = number()
    yearly_saving = number()
    investment = number()
    payback_years = number()
    cost_sources = cost_sources()
    effects = ScenarioEffectSerializer(many=True)
    warnings = sentences()


class RamLineSerializer(serializers.Serializer):
    code = serializers.CharField()
    unit = serializers.CharField()
    exposure = number()
    failures = serializers.IntegerField()
    incidents = serializers.IntegerField()
    laplace_z = number()
    trend = serializers.ChoiceField(Trend.choices)
    mtbf = number()
    mtbf_lower = number()
    incident_mtbf = number()
    mttr = number()
    mwt = number()
    availability = number(help_text="Against the downtime of counted failures, waiting included.")
    inherent = number()
    operational = number()
    out_of_service = number(help_text="Hours.")
    use_lost = number()
    operational_by_use = number()


class RamDaySerializer(serializers.Serializer):
    day = serializers.DateField()
    mean = number()
    lowest = number()
    in_fleet = serializers.IntegerField(help_text="The fewest units under observation.")


class RamAbsenceSerializer(serializers.Serializer):
    code = serializers.CharField()
    kind = serializers.CharField(help_text="A kind of out-of-service period, or `open` for a failure not yet restored.")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()


class RamReportSerializer(serializers.Serializer):
    start = serializers.DateTimeField(allow_null=True)
    end = serializers.DateTimeField(allow_null=True)
    confidence = serializers.FloatField()
    units_needed = serializers.IntegerField(allow_null=True)
    days_short = serializers.IntegerField(allow_null=True)
    total = RamLineSerializer(allow_null=True)
    units = RamLineSerializer(many=True)
    days = RamDaySerializer(many=True)
    outlook = RamDaySerializer(many=True)
    timeline = RamAbsenceSerializer(many=True)
    notes = sentences()


class BlockResultSerializer(serializers.Serializer):
    block = serializers.IntegerField(source="block.pk")
    name = serializers.CharField(source="block")
    basis = serializers.CharField()
    reliability = number(help_text="Of one copy.")
    gain = number(help_text="The rise in the system's reliability if no copy of this part ever failed.")


class DiagramResultSerializer(serializers.Serializer):
    reliability = number()
    blocks = BlockResultSerializer(many=True)
    problems = sentences()
    warnings = sentences()
