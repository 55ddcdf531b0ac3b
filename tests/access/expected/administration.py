from tenants.models.changes import Change
from tenants.models.custom import CustomField
from tenants.models.invitations import Invitation
from tenants.services.custom import save_field
from tenants.services.invitations import invite
from tests import factories

ROUTES = {
    **dict.fromkeys(["preferences", "notice-list", "notice-detail", "api:member-me"], "viewer"),
    **{f"api:notice-{route}": "viewer" for route in ("list", "read")},
    **{f"invitation-{page}": "admin" for page in ("list", "add", "revoke")},
    **{f"api:invitation-{route}": "admin" for route in ("list", "detail", "revoke")},
    **{f"customfield-{page}": "admin" for page in ("list", "add", "detail", "edit")},
    **dict.fromkeys(["change-list", "api:change-list", "api:change-detail"], "admin"),
    **{
        f"api:{name}-{route}": {"GET": "viewer", "*": "admin"}
        for name in ("member", "customfield")
        for route in ("list", "detail")
    },
}
ARGUMENTS = {"notice-detail": lambda: {"notice": 1}}
OUTSIDE = {"invitation-accept": "public"}


def _invitation():
    invitation = Invitation(invited_by=factories.member("admin"))
    invite(invitation)
    return invitation


SAMPLES = {
    Invitation: _invitation,
    Change: lambda: Change.objects.create(record_type="assets.asset", record_id=1, action="created"),
    CustomField: lambda: save_field(CustomField(subject="asset", label="Colour")),
}
