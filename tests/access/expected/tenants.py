from tenants.models.jobs import Job
from tenants.models.members import Member, Token
from tenants.services.tokens import find_token
from tests import factories

ROUTES = {
    "org-home": "viewer",
    "job-detail": "viewer",
    "api:job-list": "viewer",
    "api:job-detail": "viewer",
    "organisation-edit": "admin",
    "member-list": "admin",
    "member-add": "admin",
    "member-detail": "admin",
    "member-edit": "admin",
    "member-remove": "admin",
    "token-list": "viewer",
    "token-add": "viewer",
    "token-revoke": "viewer",
}
OWNER_ONLY = {"token-revoke": True}
SAMPLES = {
    Job: lambda: Job.objects.create(kind="sample"),
    Member: lambda: factories.member("viewer"),
    Token: lambda: find_token(factories.token(factories.member("viewer"))),
}
