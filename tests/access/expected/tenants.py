from tenants.models.jobs import Job

ROUTES = {
    "org-home": "viewer",
    "job-detail": "viewer",
    "api:job-list": "viewer",
    "api:job-detail": "viewer",
}
SAMPLES = {Job: lambda: Job.objects.create(kind="sample")}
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
