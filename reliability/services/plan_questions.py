"""The question that lives which outlast their replacement plan raise: were the planned changes made?"""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from assets.models.catalogue import ComponentType
from assets.services.stamps import stamp_everything
from reliability.models.results import ComponentResult
from reliability.models.settings import ChangesAnswer
from reliability.stats.codes import Reason
from tenants import audit
from tenants.scoping import lock_organisation


def questioned(*, with_answered: bool = False) -> QuerySet[ComponentResult]:
    """The results that wait for an answer, and if wanted those that wait for the changes to be imported."""
    reasons = [Reason.OUTLAST_PLAN, *([Reason.CHANGES_UNRECORDED] if with_answered else [])]
    return ComponentResult.objects.filter(mode="", reason_code__in=reasons)


@transaction.atomic
def answer_question(components: Iterable[ComponentType], were_made: bool) -> list[ChangesAnswer]:
    """If the changes were not made, the lives up to now are taken as logged. Later ones are checked again."""
    lock_organisation()
    given, answers = {each.component_id: each for each in ChangesAnswer.objects.all()}, []
    for component in components:
        answer = given.get(component.pk) or ChangesAnswer(component=component)
        answer.were_made, answer.time = were_made, timezone.now()
        answers.append(audit.save(answer))
    stamp_everything()
    return answers
