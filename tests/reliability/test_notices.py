from django.utils import timezone

from reliability.models.suggestions import Suggestion
from reliability.notices.suggestions import notify_new_suggestions
from tenants.services.notices import wording
from tests import factories


def test_planners_hear_of_each_suggestion_once(org):
    planner = factories.member("planner")
    for batch in (["A", "B"], [], ["C"], []):
        for code in batch:
            unit = factories.asset(code)
            Suggestion.objects.create(kind="investigate", asset=unit, method_version=1, computed_at=timezone.now())
        notify_new_suggestions()
    subjects = [wording(notice)[0] for notice in planner.notices.all()]
    assert subjects == ["New suggestion for C", "New suggestions to decide on: 2"]
