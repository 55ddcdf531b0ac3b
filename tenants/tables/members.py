import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import Table
from tenants.models.members import Member, Token


class MemberTable(Table):
    user = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="user__username")
    email = tables.Column(_("E-mail address"), accessor="user__email")

    class Meta(Table.Meta):
        model = Member
        fields = ["user", "role", "email", "created_at"]


class TokenTable(Table):
    revoke = tables.Column(
        _("Revoke"),
        accessor="is_valid",
        orderable=False,
        exclude_from_export=True,
        linkify=lambda record: link("token-revoke", record.pk) if record.is_valid else None,
    )

    class Meta(Table.Meta):
        model = Token
        fields = ["name", "member", "read_only", "created_at", "expires_at", "revoked_at"]

    def render_revoke(self, value: bool) -> str:
        return str(_("Revoke")) if value else self.default
