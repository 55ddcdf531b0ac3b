import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import Table
from tenants.models.invitations import Invitation
from tenants.models.members import Member, Token
from tenants.models.notices import Notice
from tenants.services.notices import wording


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


class InvitationTable(Table):
    email = tables.Column(_("E-mail address"), default=_("Link only"))
    state = tables.Column(_("State"), orderable=False)
    revoke = tables.Column(
        _("Revoke"),
        empty_values=(),
        orderable=False,
        exclude_from_export=True,
        linkify=lambda record: link("invitation-revoke", record.pk) if record.state == record.State.OPEN else None,
    )

    class Meta(Table.Meta):
        model = Invitation
        fields = ["email", "role", "state", "invited_by", "expires_at", "accepted_by"]

    def render_state(self, value: Invitation.State) -> str:
        return str(value.label)

    def render_revoke(self, record: Invitation) -> str:
        return str(_("Revoke")) if record.state == record.State.OPEN else self.default


class NoticeTable(Table):
    subject = tables.Column(
        _("Notice"), empty_values=(), orderable=False, linkify=lambda record: record.get_absolute_url()
    )
    body = tables.Column(_("Details"), empty_values=(), orderable=False)
    created_at = tables.DateTimeColumn(verbose_name=_("Time"))

    def value_subject(self, record: Notice) -> str:
        return wording(record)[0]

    def render_subject(self, record: Notice) -> str:
        subject = wording(record)[0]
        badge = '<span class="badge text-bg-warning">{}</span> <strong>{}</strong>'
        return subject if record.read_at else format_html(badge, _("New"), subject)

    def render_body(self, record: Notice) -> str:
        return wording(record)[1] or self.default
