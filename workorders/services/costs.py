"""An order's cost lines. Once it has one, its `total_cost` is their sum."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.services.stamps import stamp
from common.validation import EARLIEST
from tenants import audit
from tenants.models.members import Member
from tenants.scoping import lock_organisation
from workorders.models.costs import CostLine, LabourRate
from workorders.models.orders import WorkOrder

CENT, FINEST = Decimal("0.01"), Decimal("0.0001")
LARGEST = Decimal(10) ** 12


def add_cost(
    order: WorkOrder,
    kind: str,
    description: str,
    quantity: Decimal | int,
    rate: Decimal | int,
    *,
    booked_on: date | None = None,
) -> CostLine:
    """Book what another record, such as a stock issue, cost. A negative quantity is a return or a credit.

    It locks the organisation and then the order: a caller with locks of its own calls `lock_organisation` first.
    """
    quantity, rate = (Decimal(str(each)).quantize(FINEST, ROUND_HALF_UP) for each in (quantity, rate))
    line = CostLine(order=order, kind=kind, description=description[:200], quantity=quantity, rate=rate)
    line.booked_on, line.is_automatic = booked_on or line.booked_on, True
    return save_cost(line)


@transaction.atomic
def save_cost(line: CostLine) -> CostLine:
    """Labour with no rate gets its worker's."""
    lock_organisation()
    order, before = audit.lock(line.order), audit.stored(line)
    if before:
        _check_changeable(before)
        if before.order_id != order.pk:
            raise ValidationError({"order": _("A cost stays on its order. Void it and book it again.")})
    _price(line)
    if not EARLIEST.date() <= line.booked_on <= timezone.localdate():
        raise ValidationError({"booked_on": _("Give today's date or an earlier one, with the full year.")})
    if order.total_cost and not order.costs.exists():
        _keep_typed_total(order, order.total_cost)
    audit.save(line)
    line.order.total_cost = _add_up(order)
    return line


@transaction.atomic
def void_cost(line: CostLine, reason: str) -> CostLine:
    lock_organisation()
    order = audit.lock(line.order)
    _check_changeable(line)
    line = audit.void(line, reason)
    _add_up(order)
    return line


def rate_of(member: Member | None) -> LabourRate | None:
    return LabourRate.objects.filter(member=member).first() or LabourRate.objects.filter(member=None).first()


@transaction.atomic
def save_rate(rate: LabourRate) -> LabourRate:
    lock_organisation()
    if LabourRate.objects.filter(member=rate.member).exclude(pk=rate.pk).exists():
        raise ValidationError({"member": _("There is a rate for them already. Change that one.")})
    if rate.rate < 0:
        raise ValidationError({"rate": _("A rate cannot be negative.")})
    if not 0 <= rate.day_hours <= 24:
        raise ValidationError({"day_hours": _("A day has 0 to 24 working hours.")})
    return audit.save(rate)


def _check_changeable(line: CostLine) -> None:
    if line.voided_at:
        raise ValidationError(_("This record is void already."))
    if line.is_automatic:
        raise ValidationError(_("This line follows the stock ledger. Return the parts there instead."))


def _price(line: CostLine) -> None:
    if line.kind != CostLine.Kind.LABOUR:
        line.worker = None
    elif line.rate is None and (known := rate_of(line.worker)):
        line.rate = known.rate
    if line.rate is None:
        raise ValidationError({"rate": _("Give the cost of one hour or unit: none is on record.")})
    line.clean_fields(exclude=["organisation", "amount"])
    if line.rate < 0:
        raise ValidationError({"rate": _("A rate cannot be negative. For a credit, give a negative quantity.")})
    if not line.quantity:
        raise ValidationError({"quantity": _("The quantity cannot be zero.")})
    if abs(line.quantity * line.rate) >= LARGEST:
        raise ValidationError({"quantity": _("This quantity and rate give an amount too large to be right.")})
    line.amount = Decimal(line.quantity * line.rate).quantize(CENT, ROUND_HALF_UP)


def _keep_typed_total(order: WorkOrder, total: Decimal) -> None:
    line = CostLine(order=order, kind=CostLine.Kind.OTHER, quantity=Decimal(1), rate=total, amount=total)
    line.description = _("Entered as the order's total")
    line.booked_on = timezone.localdate(order.completed_at or order.created_at)
    audit.save(line)


def _add_up(order: WorkOrder) -> Decimal | None:
    # In Python, because SQLite sums decimals as floats.
    amounts = list(order.costs.filter(voided_at=None).values_list("amount", flat=True))
    total = sum(amounts, Decimal(0))
    # Parts issued together and returned one by one can round to a few cents more than they cost.
    if total < -CENT * len(amounts):
        raise ValidationError(_("The order's credits would be more than its costs."))
    order.total_cost = max(total, Decimal(0)) if amounts else None
    audit.save(order)
    # The costs of closed orders are behind the cost optimum.
    if order.state == WorkOrder.State.DONE:
        stamp([order.asset_id])
    return order.total_cost
