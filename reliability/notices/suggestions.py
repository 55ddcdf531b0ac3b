from django.utils.translation import gettext_lazy as _

from common.links import link
from reliability.models.suggestions import Suggestion, in_state
from tenants.models.notices import Notice
from tenants.services.notices import NoticeKind, members_who_may, notify

NEW_SUGGESTION = NoticeKind("new_suggestion", _("New suggestion for %(subject)s"))
NEW_SUGGESTIONS = NoticeKind("new_suggestions", _("New suggestions to decide on: %(count)s"))
kinds = [NEW_SUGGESTION, NEW_SUGGESTIONS]


def notify_new_suggestions() -> None:
    """One notice for all that came since the last, whose key is the id of the newest that it covered."""
    told = Notice.objects.filter(kind__in=[kind.name for kind in kinds]).first()
    fresh = Suggestion.objects.filter(in_state(Suggestion.State.OPEN), pk__gt=int(told.key) if told else 0)
    found = list(fresh.order_by("pk").values_list("pk", flat=True))
    planners = members_who_may("suggestions.decide")
    if len(found) > 1:
        notify(planners, NEW_SUGGESTIONS, key=str(found[-1]), url=link("suggestion-list"), count=len(found))
    elif found:
        one = Suggestion.objects.get(pk=found[0])
        notify(planners, NEW_SUGGESTION, key=str(one.pk), url=one.get_absolute_url(), subject=one.subject)
