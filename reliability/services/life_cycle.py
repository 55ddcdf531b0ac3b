from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from reliability.models.life_cycle import LifeCycle
from tenants import audit


def save_life_cycle(costs: LifeCycle) -> LifeCycle:
    costs.clean_fields()
    if costs.asset.is_group:
        raise ValidationError({"asset": _("Costs belong to a unit or a part of one, not to a site or fleet.")})
    price = costs.build_cost if costs.replacement_cost is None else costs.replacement_cost
    if -costs.disposal_cost > price:
        raise ValidationError({"disposal_cost": _("A used one cannot sell for more than a new one costs.")})
    return audit.save(costs)
