"""Where each box and wire of a block diagram goes, in whole pixels, for `reliability/fleet/drawing.html`."""

from dataclasses import dataclass, field, replace

from django.utils.text import Truncator

from common.formatting import figure
from reliability.fleet.diagrams import Node
from reliability.models.diagrams import Block

WIDTH, HEIGHT, GAP, CAPTION = 104, 44, 12, 18
LETTER, NAME_LETTERS = 6, 14
# Beyond this many boxes, copies are drawn once and counted.
MOST_BOXES = 40


@dataclass(frozen=True)
class Shape:
    """A `part`, a `frame` around a group, or a `wire` or `spare` wire from (x, y) by (width, height)."""

    kind: str
    x: int
    y: int
    width: int
    height: int
    node: Node | None = None
    name: str = ""
    value: str = ""


@dataclass
class Drawing:
    """Wires enter and leave at half the height."""

    width: int
    height: int
    shapes: list[Shape] = field(default_factory=list)

    def place(self, other: "Drawing", x: int, y: int) -> None:
        self.shapes += [replace(shape, x=shape.x + x, y=shape.y + y) for shape in other.shapes]

    def wire(self, x: int, y: int, width: int = 0, height: int = 0, kind: str = "wire") -> None:
        self.shapes.append(Shape(kind, x, y, width, height))


def draw(system: Node) -> Drawing:
    return _in_series(_members(system, spread=_boxes(system) <= MOST_BOXES))


def _boxes(node: Node) -> int:
    return sum(member.block.copies * _boxes(member) for member in node.members) or 1


def _members(group: Node, *, spread: bool) -> list[Drawing]:
    drawn = []
    for node in group.members:
        times = 1 if spread else node.block.copies
        drawn += [_block(node, f"{times} × " if times > 1 else "", spread)] * (node.block.copies // times)
    return drawn


def _block(node: Node, times: str, spread: bool) -> Drawing:
    value = "?" if node.reliability is None else chance(node.reliability)
    if not node.members:
        name = Truncator(f"{times}{node.block}").chars(NAME_LETTERS)
        return Drawing(WIDTH, HEIGHT, [Shape("part", 0, 0, WIDTH, HEIGHT, node, name, value)])
    members = _members(node, spread=spread)
    kind = node.block.kind
    inner = _in_series(members) if kind == Block.Kind.SERIES else _side_by_side(members, kind == Block.Kind.STANDBY)
    caption = " · ".join(filter(None, [Truncator(node.block.name).chars(24), node.basis, value]))
    width, height = max(inner.width, LETTER * len(times + caption) + GAP), inner.height + 2 * CAPTION
    framed = Drawing(width, height, [Shape("frame", 0, 0, width, height, node, times + caption)])
    framed.place(inner, 0, CAPTION)
    framed.wire(inner.width, height // 2, width - inner.width)
    return framed


def _in_series(members: list[Drawing]) -> Drawing:
    height = max((member.height for member in members), default=HEIGHT)
    row, x = Drawing(sum(member.width + GAP for member in members) + GAP, height), 0
    for member in members:
        row.wire(x, height // 2, GAP)
        row.place(member, x + GAP, (height - member.height) // 2)
        x += GAP + member.width
    row.wire(x, height // 2, GAP)
    return row


def _side_by_side(members: list[Drawing], standby: bool) -> Drawing:
    width = max(member.width for member in members) + 4 * GAP
    stack, y = Drawing(width, sum(member.height + GAP for member in members) - GAP), 0
    for index, member in enumerate(members):
        kind, middle = "spare" if standby and index else "wire", y + member.height // 2
        stack.wire(GAP, middle, GAP, kind=kind)
        stack.place(member, 2 * GAP, y)
        stack.wire(2 * GAP + member.width, middle, width - 3 * GAP - member.width, kind=kind)
        y += member.height + GAP
    top, bottom = members[0].height // 2, stack.height - members[-1].height // 2
    for rail, lead in ((GAP, 0), (width - GAP, width - GAP)):
        stack.wire(rail, top, height=bottom - top)
        stack.wire(lead, stack.height // 2, GAP)
    return stack


def chance(reliability: float) -> str:
    """Four digits, and more as it nears 1, so that redundancy does not round to certainty."""
    digits = next((n for n in range(4, 9) if 1 - reliability >= 10 ** (1 - n)), 9)
    return figure(reliability, digits=digits)
