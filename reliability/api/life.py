from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from reliability.api.removable import RemovableViewSet
from reliability.filters.life import AdoptedModelFilter, ImportedLifeFilter
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.studies import Study
from reliability.services import imported_lives, life_models
from tenants.api.base import CodeField, RecordSerializer, checked
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet


class ImportedLifeSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())

    class Meta:
        model = ImportedLife
        fields = ["id", "component", "age", "unit", "failed", "entry_age", "count", "mode", "covariates"]
        fields += ["last_ok_age", *VOIDABLE_FIELDS]


class AdoptedModelSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())
    model = serializers.JSONField(
        help_text='Such as {"family": "weibull", "parameters": {"shape": 2.5, "scale": 1000}}'
    )

    class Meta:
        model = AdoptedModel
        fields = ["id", "component", "mode", "unit", "model", "source", "study", "created_at", "updated_at"]
        read_only_fields = ["study"]


class AdoptionSerializer(serializers.Serializer):
    study = serializers.PrimaryKeyRelatedField(queryset=Study.objects.all())
    family = serializers.CharField()


class ImportedLifeViewSet(VoidableViewSet):
    """Lives given as bare ages, with no position or dates."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    queryset = ImportedLife.objects.select_related("component")
    serializer_class = ImportedLifeSerializer
    filterset_class = ImportedLifeFilter
    service = staticmethod(imported_lives.save_life)
    void_service = staticmethod(imported_lives.void_life)


class AdoptedModelViewSet(RemovableViewSet):
    """Life models that take the place of the fit as the basis of a component's advice."""

    queryset = AdoptedModel.objects.select_related("component")
    serializer_class = AdoptedModelSerializer
    filterset_class = AdoptedModelFilter
    service = staticmethod(life_models.save_adopted_model)
    removal = life_models.delete_adopted_model

    @extend_schema(request=AdoptionSerializer, responses={201: AdoptedModelSerializer})
    @action(["POST"], detail=False)
    def adopt(self, request: Request, **kwargs: Any) -> Response:
        """Make one of a life study's fits the basis of its component's advice."""
        given = checked(AdoptionSerializer, request)
        adopted = life_models.adopt_study(**given)
        return Response(self.get_serializer(adopted).data, status.HTTP_201_CREATED)


routes = [
    ("reliability/lives", ImportedLifeViewSet, "importedlife"),
    ("reliability/life-models", AdoptedModelViewSet, "adoptedmodel"),
]
