from inventory.models.ledger import StockEntry
from inventory.models.purchases import PurchaseLine
from tenants.transfer.rules import Ids, Row, carried, ids_in_text

_line_in_key = ids_in_text(r":line:(\d+)$", PurchaseLine)


def _entry_key(key: str, row: Row, ids: Ids) -> str:
    return _line_in_key(key, row, ids) if row.get("purchase_line") else key


tables = [carried(StockEntry, key=_entry_key)]
notice_keys = [("low_stock", None), ("much_low_stock", None)]
