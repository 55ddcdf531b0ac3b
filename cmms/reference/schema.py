from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.plumbing import get_lib_doc_excludes

from tenants.api import base, voidable

Node = dict[str, Any]


def undescribed_classes() -> list[type]:
    """Their docstrings are for whoever subclasses them, and would otherwise describe a route that has none."""
    own = [base.RecordSerializer, base.BaseViewSet, base.ReadViewSet, base.RecordViewSet, voidable.VoidableViewSet]
    return [*get_lib_doc_excludes(), *own]


@cache
def schema() -> Node:
    """Made once in each process, since that takes a second. Its descriptions exist in English only."""
    with translation.override("en"):
        return SchemaGenerator().get_schema(public=True)


def name_of(node: Node) -> str:
    """The name of the shape that a node refers to, if it does."""
    return node.get("allOf", [node])[0].get("$ref", "").rpartition("/")[2]


def resolved(node: Node) -> Node:
    """With what it refers to filled in. Of the alternatives "some text, or none", the first stands."""
    shape = schema()["components"]["schemas"][name] if (name := name_of(node)) else node.get("oneOf", [{}])[0]
    return shape | node
