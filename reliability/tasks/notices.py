from collections.abc import Iterable

from reliability.models.suggestions import Suggestion
from reliability.notices.suggestions import notify_new_suggestions
from tenants.jobs import periodic


def _with_suggestions() -> Iterable[int]:
    waiting = Suggestion.objects.filter(state=Suggestion.State.OPEN)
    return waiting.order_by().values_list("organisation", flat=True).distinct()


@periodic(300, among=_with_suggestions)
def tell_of_new_suggestions() -> None:
    notify_new_suggestions()
