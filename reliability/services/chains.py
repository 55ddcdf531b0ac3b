from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.formatting import is_known
from reliability.models.chains import RateTable
from reliability.operations.chains import CLASSES, MOST_STATES, named
from tenants import audit

SLOWEST, FASTEST = 1e-12, 1e9


def save_rate_table(table: RateTable) -> RateTable:
    if not isinstance(table.rates, list) or not table.rates or not all(map(_is_transition, table.rates)):
        raise ValidationError({"rates": _("Give at least one transition, each with “from”, “to” and “rate”.")})
    pairs = set()
    for each in table.rates:
        if each["from"] == each["to"]:
            cause = _("%(from)s leads to itself. Leave the diagonal out: it follows from the other rates.")
        elif (each["from"], each["to"]) in pairs:
            cause = _("The transition from %(from)s to %(to)s is given twice.")
        elif each["rate"] and not SLOWEST <= each["rate"] <= FASTEST:
            cause = _("The rate from %(from)s to %(to)s must be 0, or between 1e-12 and 1e9.")
        else:
            pairs.add((each["from"], each["to"]))
            continue
        raise ValidationError({"rates": cause % each})
    codes = table.codes
    if len(codes) > MOST_STATES:
        raise ValidationError({"rates": _("A table can have %(most)s states at most.") % {"most": MOST_STATES}})
    if not isinstance(table.classes, dict) or any(each not in CLASSES for each in table.classes.values()):
        raise ValidationError({"classes": _("Give each state's class as up, degraded or down.")})
    for field, given in (("classes", table.classes), ("start", filter(None, [table.start]))):
        if unknown := [code for code in given if code not in codes]:
            raise ValidationError(
                {field: _("No transition names these states: %(codes)s.") % {"codes": named(unknown)}}
            )
    return audit.save(table)


def _is_transition(each: Any) -> bool:
    if not isinstance(each, dict) or each.keys() != {"from", "to", "rate"}:
        return False
    codes = (each["from"], each["to"])
    rate = each["rate"]
    is_rate = not isinstance(rate, bool) and (isinstance(rate, int) or is_known(rate))
    return is_rate and all(isinstance(code, str) and 0 < len(code) <= 200 and code.isprintable() for code in codes)
