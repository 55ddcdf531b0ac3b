from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.plumbing import get_lib_doc_excludes

from common.discovery import collect
from tenants.api.base import RecordSerializer

Node = dict[str, Any]


@cache
def undescribed_classes() -> list[type]:
    """A base's docstring is for whoever subclasses it, and would otherwise describe a route that has none."""
    routed = {viewset for _prefix, viewset, _name in collect("api", "routes")}
    bases = {base for viewset in routed for base in viewset.__mro__} - routed
    return [*get_lib_doc_excludes(), RecordSerializer, *bases]


@cache
def schema() -> Node:
    """Made once in each process, since that takes seconds. Its descriptions exist in English only."""
    with translation.override("en"):
        return SchemaGenerator().get_schema(public=True)


def name_of(node: Node) -> str:
    """The name of the shape that a node refers to, if it does."""
    return node.get("allOf", [node])[0].get("$ref", "").rpartition("/")[2]


def resolved(node: Node) -> Node:
    """With what it refers to filled in. Of the alternatives "some text, or none", the first stands."""
    shape = schema()["components"]["schemas"][name] if (name := name_of(node)) else node.get("oneOf", [{}])[0]
    return shape | node
