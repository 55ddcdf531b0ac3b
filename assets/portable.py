from assets.models.periods import Renewal
from assets.models.tree import Asset, Stamp
from tenants.transfer.rules import carried, ids_in_text, left_out

tables = [carried(Asset, "custom", path=ids_in_text(r"(\d+)", Asset)), carried(Renewal, "key"), left_out(Stamp)]
