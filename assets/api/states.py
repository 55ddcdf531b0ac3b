from rest_framework import mixins, serializers

from assets.filters.states import EntryFilters, StateFilters
from assets.models.states import OperatingState, StateEntry
from assets.models.tree import Asset
from assets.services.states import save_entry, save_state
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, RecordViewSet


class OperatingStateSerializer(RecordSerializer):
    class Meta:
        model = OperatingState
        fields = ["id", "code", "name", "state_class", "is_failure", "created_at", "updated_at"]


class StateEntrySerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())
    state = CodeField(queryset=OperatingState.objects.all())

    class Meta:
        model = StateEntry
        fields = ["id", "asset", "state", "time", "end", "is_alarm"]


class OperatingStateViewSet(RecordViewSet):
    """The states and alarm codes of the state log, and their classes."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = OperatingState.objects.all()
    serializer_class = OperatingStateSerializer
    filterset_class = StateFilters
    service = staticmethod(save_state)


class StateEntryViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Sending a row again adds nothing, but gives an alarm its end. Send many rows as a file to `imports/`."""

    rule = "assets.view"
    write_rule = "readings.add"
    queryset = StateEntry.objects.select_related("asset", "state")
    serializer_class = StateEntrySerializer
    filterset_class = EntryFilters

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.instance = save_entry(StateEntry(**serializer.validated_data))


routes = [("states", OperatingStateViewSet, "operatingstate"), ("state-log", StateEntryViewSet, "stateentry")]
