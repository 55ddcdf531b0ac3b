import json
from copy import deepcopy

import pytest
from django.db import connection

from tests.installation import ROOT
from tests.upgrade.api_changes import breaking_changes, present_schema


@pytest.mark.skipif(connection.vendor != "sqlite", reason="the kept schema has the integer limits of SQLite")
def test_the_api_still_does_all_that_the_kept_schema_promises():
    kept = json.loads((ROOT / "docs/openapi.json").read_text())
    assert "/api/v1/orgs/{org}/failures/" in kept["paths"]
    assert breaking_changes(kept, present_schema()) == []


def body(name):
    return {"content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}}


def pump():
    parent = {"allOf": [{"$ref": "#/components/schemas/Pump"}], "nullable": True}
    fields = {"code": {"type": "string", "maxLength": 40}, "state": {"type": "string", "enum": ["on", "off"]}}
    return {"type": "object", "required": ["code"], "properties": fields | {"parent": parent}}


SCHEMA = {
    "paths": {
        "/pumps/": {
            "get": {
                "parameters": [{"in": "query", "name": "q", "schema": {"type": "string"}}],
                "responses": {"200": body("Pumps")},
            },
            "post": {"requestBody": body("NewPump"), "responses": {"201": {}}},
        }
    },
    "components": {
        "schemas": {
            "Pump": pump(),
            "NewPump": pump(),
            "Pumps": {"type": "array", "items": {"$ref": "#/components/schemas/Pump"}},
        }
    },
}
GET, READ, WRITE = "paths./pumps/.get", "components.schemas.Pump", "components.schemas.NewPump"


@pytest.mark.parametrize(
    ("place", "value", "found"),
    [
        (GET, None, "GET /pumps/: removed"),
        (f"{GET}.parameters", [], "GET /pumps/ parameter q: removed"),
        (f"{GET}.parameters.0.required", True, "GET /pumps/ parameter q: newly required"),
        (f"{GET}.responses.200", None, "GET /pumps/ 200: removed"),
        (f"{READ}.properties.state", None, "GET /pumps/ 200[].state: removed"),
        (f"{READ}.properties.code.type", "integer", "GET /pumps/ 200[].code: was string, is integer"),
        (f"{READ}.properties.code.nullable", True, "GET /pumps/ 200[].code: may now be null"),
        (f"{WRITE}.properties.state.enum", ["on"], "POST /pumps/ body.state: value 'off' removed"),
        (f"{WRITE}.required", ["code", "state"], "POST /pumps/ body.state: newly required"),
        (f"{WRITE}.properties.code.maxLength", 20, "POST /pumps/ body.code: maxLength tightened"),
        (f"{WRITE}.properties.code.maxLength", 80, None),
        (f"{WRITE}.properties.note", {"type": "string"}, None),
        (f"{WRITE}.required", [], None),
        (f"{READ}.properties.state.enum", ["on", "off", "idle"], None),
        ("paths./valves/", {"get": {"responses": {}}}, None),
    ],
)
def test_a_breaking_change_is_named_and_an_addition_is_not(place, value, found):
    changed = holder = deepcopy(SCHEMA)
    *keys, last = place.split(".")
    for key in keys:
        holder = holder[int(key) if isinstance(holder, list) else key]
    if value is None:
        del holder[last]
    else:
        holder[last] = value
    assert breaking_changes(SCHEMA, changed)[:1] == ([found] if found else [])
