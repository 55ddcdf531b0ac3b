"""Fields, parameters and bodies as the reference shows them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from cmms.reference.schema import Node, name_of, resolved, schema

LIMITS = ("minimum", "maximum", "maxLength", "maxItems", "default")
# The limits of an integer column say nothing that a caller needs.
WIDEST = 2**31 - 1


@dataclass(frozen=True)
class Kind:
    """`word` is a type of JSON, or with `is_shape` the name of a shape that has a table of its own."""

    word: str
    is_shape: bool = False
    is_list: bool = False
    is_page: bool = False


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    text: SafeString
    is_required: bool
    is_nullable: bool
    choices: list[str]
    limits: list[str]


def prose(text: str) -> SafeString:
    """The only Markdown in the schema is `code`, and lists of choices."""
    parts = text.replace("* `", "`").split("`")
    marked = (format_html("<code>{}</code>" if number % 2 else "{}", part) for number, part in enumerate(parts))
    return mark_safe("".join(marked))


def kind_of(node: Node) -> Kind:
    name, shape = name_of(node), resolved(node)
    if name.startswith("Paginated"):
        return Kind(name_of(shape["properties"]["results"]["items"]), is_shape=True, is_page=True)
    if name:
        # A PATCH takes any of the fields of a POST, so one table serves both.
        whole = name.removeprefix("Patched")
        return Kind(whole if whole in schema()["components"]["schemas"] else name, is_shape=True)
    if shape.get("type") == "array":
        item = kind_of(shape.get("items", {}))
        return Kind(item.word, item.is_shape, is_list=True)
    return Kind(shape.get("format", "string") if shape.get("type") == "string" else shape.get("type", ""))


def field(name: str, node: Node, *, is_required: bool, text: str = "") -> Field:
    shape = node if name_of(node) else resolved(node)
    text = text or shape.get("description") or shape.get("title", "")
    choices = [str(each) for each in shape.get("enum", []) if each not in ("", None) and f"`{each}`" not in text]
    limits = [
        f"{key} {json.dumps(value, default=str)}"
        for key in LIMITS
        if (value := shape.get(key)) not in (None, "") and not (isinstance(value, int) and abs(value) >= WIDEST)
    ]
    return Field(name, kind_of(node), prose(text), is_required, shape.get("nullable", False), choices, limits)


def shapes(kinds: Iterable[Kind]) -> dict[str, list[Field]]:
    """The fields of each shape among these kinds, and of every shape within them."""
    found: dict[str, list[Field]] = {}
    waiting = list(kinds)
    while waiting:
        if (kind := waiting.pop(0)).is_shape and kind.word not in found:
            shape = schema()["components"]["schemas"][kind.word]
            # In an answer "required" only means that the field is always there.
            required = shape.get("required", []) if kind.word.endswith("Request") else []
            properties = shape.get("properties", {})
            found[kind.word] = [field(name, node, is_required=name in required) for name, node in properties.items()]
            waiting += [each.kind for each in found[kind.word]]
    return found
