from reliability.models.results import AssetResult, ComponentResult
from tests import factories
from tests.reliability import stored

ROUTES = {f"api:{kind}result-{page}": "viewer" for kind in ("asset", "component") for page in ("list", "detail")}
SAMPLES = {ComponentResult: stored.part, AssetResult: lambda: stored.unit(factories.asset())}
