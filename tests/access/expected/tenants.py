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
OUTSIDE = {
    "home": "login",
    "healthz": "public",
    "api-schema": "public",
    "api-docs": "public",
    "account_login": "public",
    "account_logout": "public",
    "account_inactive": "public",
    "account_signup": "public",
    "account_reauthenticate": "login",
    "account_request_reauthentication_code": "login",
    "account_confirm_reauthentication_code": "login",
    "account_email": "login",
    "account_email_verification_sent": "public",
    "account_confirm_email": "public",
    "account_change_password": "login",
    "account_set_password": "login",
    "account_reset_password": "public",
    "account_reset_password_done": "public",
    "account_reset_password_from_key": "public",
    "account_reset_password_from_key_done": "public",
    "account_confirm_login_code": "public",
}
