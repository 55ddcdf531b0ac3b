"""Which language to speak where no browser says."""

from collections import Counter
from typing import Any

from django.conf import settings
from django.utils import translation

from tenants.models.members import Member
from tenants.models.organisations import User
from tenants.scoping import everywhere


def note_language(user: User, **kwargs: Any) -> None:
    """So that e-mails follow the browser of somebody who never chose a language."""
    if user.last_language != (language := translation.get_language() or ""):
        user.last_language = language
        user.save(update_fields=["last_language"])


def member_language(member: Member) -> str:
    return member.language or member.user.last_language or organisation_language()


def organisation_language() -> str:
    """The one that most members read, for text that is stored for them all."""
    members = Member.objects.filter(is_active=True).order_by("pk").values_list("language", "user__last_language")
    read = Counter(chosen or last for chosen, last in members if chosen or last)
    return read.most_common(1)[0][0] if read else settings.LANGUAGE_CODE


def chosen_language(user: User) -> str:
    """For the pages that belong to no organisation."""
    with everywhere():
        chosen = Member.objects.filter(user=user, is_active=True).exclude(language="").order_by("-updated_at")
        return chosen.values_list("language", flat=True).first() or ""
