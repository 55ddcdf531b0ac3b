from urllib.parse import parse_qsl, urlencode

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from tenants.transfer.rules import Ids, Row, carried, ids_in_json, ids_in_text, page_address
from workorders.models.checklists import OrderStep
from workorders.models.failures import Failure, FailureCode
from workorders.models.keywords import KeywordRun
from workorders.models.orders import WorkOrder
from workorders.models.receipts import Receipt
from workorders.models.requests import WorkRequest
from workorders.models.saved_filters import SavedFilter

# The key of an imported failure, or of one raised from a state log.
_failure_key = ids_in_text(
    r"^(?:(\d+)\.(\d*)\.(\d*)\.[0-9a-f]{20}-\d+|state:(\d+):-?\d+)$", Asset, ComponentType, FailureCode, Asset
)


def _filter_query(query: str, row: Row, ids: Ids) -> str:
    def moved(name: str, value: str) -> object:
        if name == "failure" and value.isdecimal():
            return ids(Failure, int(value))
        return ids.usernames.get(value, value) if name == "assignee" else value

    return urlencode([(name, moved(name, value)) for name, value in parse_qsl(query)])


tables = [
    carried(Failure, "custom", key=_failure_key),
    carried(WorkOrder, "custom", "gave_failure"),
    carried(OrderStep, "keys"),
    carried(Receipt, "key", url=page_address),
    # The digest no longer fits, so a preview has to be made again before it is applied.
    carried(KeywordRun, "rules_digest", "by_rule", examples=ids_in_json({"failure": Failure})),
    carried(SavedFilter, query=_filter_query),
]
notice_keys = [
    *((kind, WorkRequest) for kind in ("requested", "request_approved", "request_declined")),
    *((kind, WorkOrder) for kind in ("overdue", "follow_up")),
    *((kind, None) for kind in ("overdue_work", "assigned")),
]
