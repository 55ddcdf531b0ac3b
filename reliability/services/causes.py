from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from reliability.models.causes import Cause, CauseAnalysis, FollowUp
from tenants import audit
from workorders.models.orders import WorkOrder
from workorders.services.orders import save_order


@transaction.atomic
def save_analysis(analysis: CauseAnalysis) -> CauseAnalysis:
    before = audit.stored(analysis)
    if before and before.failure_id != analysis.failure_id:
        raise ValidationError({"failure": _("An analysis stays with its failure.")})
    if before is None and analysis.failure.voided_at:
        raise ValidationError({"failure": _("That failure is void.")})
    return audit.save(analysis)


@transaction.atomic
def save_cause(cause: Cause) -> Cause:
    if (before := audit.stored(cause)) and before.analysis_id != cause.analysis_id:
        raise ValidationError({"analysis": _("A cause stays with its analysis.")})
    return audit.save(cause)


@transaction.atomic
def add_follow_up(
    analysis: CauseAnalysis, title: str, due_on: date | None = None, cause: Cause | None = None
) -> FollowUp:
    """Raises an improvement order on the failed asset. It is no repair, so it adds nothing to the failure's cost."""
    if cause and cause.analysis_id != analysis.pk:
        raise ValidationError({"cause": _("That cause belongs to another analysis.")})
    lines = [_("Follows from the cause analysis “%(problem)s”.") % {"problem": analysis.problem}]
    lines += [_("Cause: %(cause)s") % {"cause": cause.text}] if cause else []
    order = WorkOrder(
        title=title,
        description="\n".join(lines),
        asset=analysis.failure.asset,
        type=WorkOrder.Type.IMPROVEMENT,
        due_on=due_on,
    )
    return audit.save(FollowUp(analysis=analysis, cause=cause, order=save_order(order)))
