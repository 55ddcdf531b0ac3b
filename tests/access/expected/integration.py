from reliability.models.settings import LifeExclusion
from reliability.services.settings import exclude_life
from tenants.models.webhooks import Delivery, Webhook
from tenants.services.webhooks import ping, save_webhook
from tests import factories
from workorders.models.keywords import KeywordRule, KeywordRun

_PLANNERS_BULK = (
    *("assetmodel", "asset", "checklist", "componenttype", "failurecode", "part", "plan", "operatingstate"),
    *("rotable", "store", "supplier", "workorder"),
)
_CHECKS = ("duplicates", "no-code", "no-component", "ends-before-starts", "gaps")

ROUTES = {
    **{f"api:{name}-bulk": "planner" for name in _PLANNERS_BULK},
    **{f"api:{name}-bulk": "technician" for name in ("failure", "reading")},
    **{f"webhook-{page}": "admin" for page in ("list", "add", "detail", "edit", "secret", "ping", "delete")},
    **{f"api:webhook-{route}": "admin" for route in ("list", "detail", "secret", "ping")},
    **{f"{api}delivery-{route}": "admin" for api in ("", "api:") for route in ("list", "detail", "redeliver")},
    **{f"keywordrule-{page}": "planner" for page in ("list", "add", "edit", "delete")},
    **{f"keywordrun-{page}": "planner" for page in ("list", "add", "detail", "apply")},
    **{f"api:{name}-{route}": "planner" for name in ("keywordrule", "keywordrun") for route in ("list", "detail")},
    **{f"api:lifeexclusion-{route}": {"GET": "viewer", "*": "planner"} for route in ("list", "detail")},
    **{f"quality-{name}": "planner" for name in _CHECKS},
    "quality": "planner",
    "sap-intervals": "viewer",
}


def _webhook():
    return save_webhook(Webhook(name="ERP", url="https://erp.invalid/hook", events=["record.created"]))


SAMPLES = {
    Webhook: _webhook,
    Delivery: lambda: ping(_webhook()),
    KeywordRule: lambda: KeywordRule.objects.create(text="leak", mode="Leak"),
    KeywordRun: KeywordRun.objects.create,
    LifeExclusion: lambda: exclude_life(factories.failure(factories.position(factories.asset()), "2024-01-01"), "Hit"),
}
