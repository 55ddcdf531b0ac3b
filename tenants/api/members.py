from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.api.base import ReadViewSet, RecordSerializer, checked
from tenants.filters.administration import InvitationFilters, MemberFilters
from tenants.middleware import access_of
from tenants.models.invitations import Invitation
from tenants.models.members import Member, Role
from tenants.scoping import lock_organisation
from tenants.services.invitations import invite, revoke_invitation, send_invitation
from tenants.services.members import remove_member, save_member, save_preferences


class MemberSerializer(RecordSerializer):
    username = serializers.CharField(source="user.username", read_only=True)
    name = serializers.CharField(source="user", read_only=True)
    email = serializers.SerializerMethodField(help_text="For admins only.")
    role = serializers.ChoiceField(Role.choices)

    class Meta:
        model = Member
        fields = ["id", "username", "name", "email", "role", "created_at", "updated_at"]

    def get_email(self, member: Member) -> str | None:
        return member.user.email if access_of(self.context["request"]).may("organisation.manage") else None


class PreferencesSerializer(RecordSerializer):
    username = serializers.CharField(source="user.username", read_only=True)
    role = serializers.ChoiceField(Role.choices, read_only=True)

    class Meta:
        model = Member
        fields = ["id", "username", "role", "language", "wants_email"]


class MemberViewSet(mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    """Members join through `invitations`. DELETE ends a member's access and keeps what they recorded."""

    rule = "members.view"
    write_rule = "organisation.manage"
    action_rules = {"me": "own.change"}
    queryset = Member.objects.filter(is_active=True).select_related("user")
    serializer_class = MemberSerializer
    filterset_class = MemberFilters

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with transaction.atomic():
            # Before the member is read, or this could bring back one who is being removed.
            lock_organisation()
            return super().update(request, *args, **kwargs)

    def perform_update(self, serializer: Any) -> None:
        serializer.instance.role = serializer.validated_data.get("role", serializer.instance.role)
        save_member(serializer.instance)

    def perform_destroy(self, instance: Member) -> None:
        remove_member(instance)

    @action(["GET", "PATCH"], detail=False, serializer_class=PreferencesSerializer)
    def me(self, request: Request, **kwargs: Any) -> Response:
        """The caller's own role and preferences."""
        member = access_of(request).member
        if request.method == "PATCH":
            given = PreferencesSerializer(data=request.data, partial=True)
            given.is_valid(raise_exception=True)
            for name, value in given.validated_data.items():
                setattr(member, name, value)
            member = save_preferences(member)
        return Response(PreferencesSerializer(member).data)


class InvitationSerializer(RecordSerializer):
    state = serializers.ChoiceField(Invitation.State.choices, read_only=True)
    invited_by = serializers.IntegerField(source="invited_by_id", read_only=True)

    class Meta:
        model = Invitation
        fields = ["id", "email", "role", "state", "invited_by", "accepted_by", "expires_at", "created_at"]


class NewInvitationSerializer(InvitationSerializer):
    link = serializers.CharField(read_only=True, help_text="Given only this once.")
    emailed = serializers.BooleanField(read_only=True)

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "link", "emailed"]


class InvitationViewSet(ReadViewSet):
    """Links that let one person join."""

    rule = "organisation.manage"
    queryset = Invitation.objects.select_related("invited_by")
    serializer_class = InvitationSerializer
    filterset_class = InvitationFilters

    @extend_schema(request=InvitationSerializer, responses={201: NewInvitationSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        invitation = Invitation(invited_by=access_of(request).member, **checked(InvitationSerializer, request))
        url = invite(invitation)
        extra = {"link": url, "emailed": send_invitation(invitation, url)}
        return Response({**InvitationSerializer(invitation).data, **extra}, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def revoke(self, request: Request, **kwargs: Any) -> Response:
        """Make its link useless."""
        return Response(InvitationSerializer(revoke_invitation(self.get_object())).data)


routes = [("members", MemberViewSet, "member"), ("invitations", InvitationViewSet, "invitation")]
