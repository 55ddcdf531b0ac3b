from math import exp

import pytest
from django.core.exceptions import ValidationError

from assets.models.catalogue import AssetModel
from reliability.charts.diagram_layout import draw
from reliability.fleet.diagrams import solve
from reliability.models.diagrams import Block, BlockDiagram
from reliability.services import diagrams
from tests.browser import PHONE
from tests.reliability import stored

API = "/api/v1/orgs/acme/reliability"


@pytest.fixture
def diagram(org):
    model = AssetModel.objects.create(code="M", name="M")
    return diagrams.save_diagram(BlockDiagram(model=model, name="Cooling", mission=500))


def add(diagram, parent=None, **fields):
    return diagrams.save_block(Block(diagram=diagram, parent=parent, **fields))


def test_a_block_takes_its_components_model_on_the_same_clock_only(diagram):
    result = stored.part(shape=2, scale=1000, unit="h")
    add(diagram, component=result.component)
    add(diagram, component=result.component, mtbf=5000)
    assert solve(diagram).reliability == pytest.approx(exp(-0.25 - 0.1))
    diagram.unit = "km"
    solution = solve(diagram)
    assert solution.reliability is None
    assert "measured in h and the mission in km" in solution.problems[0]


def test_an_unfinished_diagram_says_what_it_lacks_and_gives_no_number(diagram, login):
    voting = add(diagram, kind="k_of_n", needed=2)
    assert "This group is empty" in login("viewer").get(diagram.get_absolute_url()).text
    sensor = add(diagram, voting, reliability=0.9)
    assert (solve(diagram).reliability, "holds only 1" in solve(diagram).problems[0]) == (None, True)
    sensor.copies = 3
    diagrams.save_block(sensor)
    assert solve(diagram).reliability == pytest.approx(0.972)


def test_refuses_a_block_out_of_place(diagram):
    outer = add(diagram, kind="parallel")
    inner = add(diagram, outer, kind="series")
    part = add(diagram, inner, reliability=0.5)
    other = diagrams.save_diagram(BlockDiagram(model=diagram.model, name="Other", mission=1))
    outer.parent, inner.kind = inner, "part"
    for block, field in (
        (outer, "parent"),
        (inner, "kind"),
        (Block(diagram=diagram, parent=part, reliability=0.5), "parent"),
        (Block(diagram=other, parent=outer, reliability=0.5), "parent"),
        (Block(diagram=diagram, reliability=85), "reliability"),
        (Block(diagram=diagram, reliability=0.5, mtbf=3), "mtbf"),
        (Block(diagram=diagram), "component"),
    ):
        with pytest.raises(ValidationError) as refusal:
            diagrams.save_block(block)
        assert list(refusal.value.message_dict) == [field]


def test_boxes_do_not_overlap_and_many_copies_are_counted(diagram):
    group = add(diagram, kind="standby", copies=2)
    add(diagram, add(diagram, group, kind="series"), reliability=0.9, copies=3)
    spare = add(diagram, group, reliability=0.8, name="Spare")
    boxes = [shape for shape in draw(solve(diagram).system).shapes if shape.kind == "part"]
    assert len(boxes) == 8
    assert sum(abs(a.x - b.x) < a.width and abs(a.y - b.y) < a.height for a in boxes for b in boxes) == 8
    spare.copies = 50
    diagrams.save_block(spare)
    assert [shape.name for shape in draw(solve(diagram).system).shapes if shape.kind == "part"][1:] == ["50 × Spare"]


def test_api_and_export(diagram, api, login):
    client = api("planner")
    pair = client.post(f"{API}/blocks/", {"diagram": diagram.pk, "kind": "standby", "switch": 0.9}).data
    client.post(f"{API}/blocks/", {"diagram": diagram.pk, "parent": pair["id"], "mtbf": 500, "copies": 2})
    result = client.get(f"{API}/block-diagrams/{diagram.pk}/result/").json()
    assert result["reliability"] == pytest.approx(1.9 * exp(-1))
    assert b"System,,1,,0.69897" in login("viewer").get(diagram.get_absolute_url(), {"export": "csv"}).getvalue()
    assert client.delete(f"{API}/blocks/{pair['id']}/").status_code == 204
    assert not Block.objects.exists()


@pytest.mark.browser
def test_edited_by_keyboard_on_a_phone(browse, diagram):
    page = browse("planner", PHONE)
    page.goto(diagram.get_absolute_url())

    def submit(control, **fields):
        with page.expect_navigation():
            control.press("Enter")
        for name, value in fields.items():
            page.locator(f"[name={name}]").press_sequentially(value)
        if fields:
            with page.expect_navigation():
                page.keyboard.press("Enter")

    submit(page.get_by_role("link", name="Add a group"), name="Pumps")
    for name, reliability in (("<b>Main", "0.9"), ("Spare", "0.8")):
        submit(page.get_by_role("link", name="Add a part").first, name=name, reliability=reliability)
    submit(page.get_by_role("button", name="Move up"))
    assert page.evaluate("document.activeElement.ariaLabel") == "Spare"
    assert page.locator(".drawing .part text").all_text_contents() == ["Spare", "0.8", "<b>Main", "0.9"]
    assert page.locator(".figures dd").first.inner_text() == "0.98"
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
