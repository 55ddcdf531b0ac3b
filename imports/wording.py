"""Lists inside the sentences of an import's notes."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from imports.ranges import extend


def listed(items: Iterable[object], most: int = 10) -> str:
    texts = [str(item) for item in items]
    shown = ", ".join(texts[:most])
    return _("%(items)s and more") % {"items": shown} if len(texts) > most else shown


def spans(numbers: Iterable[int]) -> str:
    """Rows by their numbers, as in `2–40, 43`."""
    return listed((first if first == last else f"{first}–{last}" for first, last in extend([], sorted(numbers))), 200)
