from typing import Any

from common.formatting import exact_money
from common.tables import FigureColumn
from tenants.scoping import current_organisation


class MoneyColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return exact_money(value, current_organisation().currency)
