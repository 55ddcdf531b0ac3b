"""Saved mappings, and which mapping applies to a table."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from imports.errors import UnusableFile
from imports.mapping import detect, map_columns
from imports.models.mappings import SavedMapping
from imports.options import Options
from imports.readers import Table
from imports.schema import kinds
from imports.user_mapping import LARGEST_BYTES, UserMapping, column_key, column_labels, refused, word_key
from imports.wording import listed
from tenants import audit

SETTINGS = ("date_order", "decimal", "encoding", "repeats")
# The columns that a download of rejected rows adds. Such a file is still of its original's layout.
REJECTION_HEADINGS = (gettext_noop("Original row"), gettext_noop("Rejected because"))


def checked(content: Any) -> dict[str, Any]:
    mapping = UserMapping.parse(content)
    try:
        Options(**{name: getattr(mapping, name) for name in SETTINGS})
    except ValidationError as error:
        raise refused(" ".join(error.messages)) from error
    return mapping.as_json()


def save_mapping(mapping: SavedMapping) -> SavedMapping:
    try:
        mapping.content = checked(mapping.content)
    except ValidationError as error:
        raise ValidationError({"content": error.messages}) from error
    mapping.kind = mapping.content.get("kind", "")
    return audit.save(mapping)


def save_as(name: str, content: dict[str, Any]) -> SavedMapping:
    mapping = SavedMapping.objects.filter(name=name).first() or SavedMapping(name=name)
    mapping.content = content
    return save_mapping(mapping)


def named(name_or_json: str) -> dict[str, Any]:
    if name_or_json.lstrip().startswith("{"):
        return checked(name_or_json)
    if saved := SavedMapping.objects.filter(name=name_or_json).first():
        return saved.content
    names = {"name": name_or_json, "names": listed(SavedMapping.objects.all()) or "–"}
    raise refused(_("No mapping is called “%(name)s”. The saved ones are: %(names)s.") % names)


def from_argument(text: str | Path) -> dict[str, Any]:
    """For commands alone, whose user may read any file: a path, a saved mapping's name, or JSON."""
    try:
        with Path(text).open("rb") as file:
            return checked(file.read(LARGEST_BYTES))
    except OSError as error:
        if str(text).lower().endswith(".json") and not SavedMapping.objects.filter(name=text).exists():
            message = _("The mapping %(name)s cannot be read: %(cause)s.")
            raise refused(message % {"name": text, "cause": error.strerror}) from error
    return named(str(text))


def applied(options: Options, table: Table) -> tuple[Options, list[str]]:
    """The options with the mapping that this table gets, and notes on where it came from.

    A stated mapping applies where it fits; else a saved one with the very same headings does. What a word means is the
    site's own whatever the layout, so that comes from all the saved mappings of the kind.
    """
    saved = list(SavedMapping.objects.order_by("-updated_at"))
    headings, stated, notes = set(map(column_key, column_labels(table.headings))), options.user_mapping, []
    headings -= {column_key(each) for heading in REJECTION_HEADINGS for each in (heading, _(heading))}
    mapping = stated if _fits(stated, table, headings, options.kind) else UserMapping()
    if not mapping.kind:
        for each in saved:
            if set(map(column_key, each.content.get("columns", ()))) == headings and options.kind in ("", each.kind):
                mapping = UserMapping(**each.content)
                notes.append(_("The saved mapping “%(name)s” was recognised and used.") % {"name": each.name})
                break
    kind = mapping.kind or options.kind or _detected(table)
    values: dict[str, dict[str, str]] = {}
    for words in [*(each.content.get("values", {}) for each in reversed(saved) if each.kind == kind), mapping.values]:
        for name, meanings in words.items():
            if words is mapping.values or _has_meanings(kind, name):
                # "Any other" holds for its own mapping's files only.
                own = {word: each for word, each in meanings.items() if words is mapping.values or word != "*"}
                values.setdefault(name, {}).update({word_key(word): each for word, each in own.items()})
    settings = {name: getattr(options, name) or getattr(mapping, name) for name in SETTINGS}
    content = replace(mapping, kind=kind, values=values).as_json()
    return replace(options, kind=mapping.kind or options.kind, mapping=content, **settings), notes


def _has_meanings(kind: str, name: str) -> bool:
    return any(each.name == name and each.allowed for each in kinds()[kind].fields)


def _fits(mapping: UserMapping, table: Table, headings: set[str], stated_kind: str) -> bool:
    if not mapping.kind:
        return True
    if named_columns := {column_key(label) for label, name in mapping.columns.items() if name}:
        if not named_columns <= headings:
            return False
        # One or two headings, such as `asset`, are in files of other kinds too.
        if set(map(column_key, mapping.columns)) == headings:
            return True
    detected = stated_kind or _detected(table, mapping)
    return detected == mapping.kind or not (detected or map_columns(kinds()[mapping.kind], table, mapping).missing)


def _detected(table: Table, mapping: UserMapping | None = None) -> str:
    try:
        return detect(table, "", mapping).kind.name
    except UnusableFile:
        return ""
