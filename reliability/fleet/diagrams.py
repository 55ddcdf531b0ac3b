"""A stored block diagram as a tree, with each block's reliability."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext as _

from common.formatting import figure
from common.ragged import Floats
from reliability.models.diagrams import MOST_COPIES, Block, BlockDiagram
from reliability.models.results import Advice, ComponentResult
from reliability.services.life_models import models_of
from reliability.stats.block_diagram import Arrangement, Group, Part, constant_rate, mission_times, system_reliability

SYSTEM = 0
Kind = Block.Kind


@dataclass
class Node:
    """`reliability` is of one copy. `gain` is the system's if no copy of this part ever failed."""

    block: Block
    members: list["Node"] = field(default_factory=list)
    basis: str = ""
    result: ComponentResult | None = None
    problem: str = ""
    reliability: float | None = None
    gain: float | None = None

    @property
    def size(self) -> int:
        return sum(member.block.copies for member in self.members)

    def walk(self) -> Iterator["Node"]:
        for member in self.members:
            yield member
            yield from member.walk()


@dataclass(frozen=True)
class Solution:
    """A diagram with any problem has no `reliability`: a block left out would make it look better than it is."""

    diagram: BlockDiagram
    system: Node
    times: Floats
    curve: Floats | None

    @property
    def reliability(self) -> float | None:
        return self.system.reliability

    @property
    def blocks(self) -> list[Node]:
        return list(self.system.walk())

    @property
    def problems(self) -> list[str]:
        if not self.system.members:
            return [_("The diagram has no blocks yet. Add a part or a group.")]
        return [f"{node.block}: {node.problem}" for node in self.blocks if node.problem]

    @property
    def warnings(self) -> list[str]:
        text = _("The failure rate of %(component)s has a trend that its life model does not explain.")
        doubtful = (node.result for node in self.blocks if node.result and node.result.advice == Advice.INVESTIGATE)
        return sorted({text % {"component": result.component} for result in doubtful})

    @property
    def ranking(self) -> list[Node]:
        """The parts, the one that matters most first."""
        return sorted((node for node in self.blocks if node.gain is not None), key=lambda node: -(node.gain or 0))


def solve(diagram: BlockDiagram) -> Solution:
    system, times = _tree(diagram), mission_times(diagram.mission)
    nodes = list(system.walk())
    components = {node.block.component_id for node in nodes} - {None}
    results = ComponentResult.objects.filter(component__in=components, mode="").select_related("component")
    by_component = defaultdict(list)
    for result in results:
        by_component[result.component_id].append(result)
    curves = {}
    for node in nodes:
        if not node.block.is_part:
            _describe_group(node)
        elif (curve := _curve(node, diagram, times, by_component[node.block.component_id or 0])) is not None:
            curves[node.block.pk], node.reliability = curve, float(curve[-1])
    if not nodes or any(node.problem for node in nodes):
        return Solution(diagram, system, times, None)
    solved = system_reliability(_group(system, curves))
    for node in (system, *nodes):
        node.reliability, node.gain = solved.reliability[node.block.pk], solved.gain.get(node.block.pk)
    return Solution(diagram, system, times, solved.curve)


def _tree(diagram: BlockDiagram) -> Node:
    nodes = {block.pk: Node(block) for block in diagram.blocks.select_related("component")}
    system = Node(Block(pk=SYSTEM, kind=Kind.SERIES))
    for node in nodes.values():
        (nodes[node.block.parent_id] if node.block.parent_id else system).members.append(node)
    return system


def _group(node: Node, curves: dict[int, Floats]) -> Group:
    members = tuple(
        Part(each.block.pk, curves[each.block.pk], each.block.copies) if each.block.is_part else _group(each, curves)
        for each in node.members
    )
    block, switch = node.block, 1.0 if node.block.switch is None else node.block.switch
    return Group(block.pk, Arrangement(block.kind), members, block.copies, block.needed or 1, switch)


def _describe_group(node: Node) -> None:
    block = node.block
    names = {"k": block.needed, "n": node.size, "most": MOST_COPIES}
    names["switch"] = figure(1 if block.switch is None else block.switch, digits=4)  # type: ignore[assignment]
    texts: dict[str, str] = {
        Kind.SERIES: _("%(n)s in series"),
        Kind.PARALLEL: _("%(n)s in parallel"),
        Kind.K_OF_N: _("%(k)s of %(n)s"),
        Kind.STANDBY: _("%(n)s in standby, switch %(switch)s"),
    }
    node.basis = texts[block.kind] % names
    if not node.members:
        node.problem = _("This group is empty. Add a block to it, or remove it.")
    elif (block.needed or 0) > node.size:
        node.problem = _("It needs %(k)s working blocks and holds only %(n)s.") % names
    elif block.kind in (Kind.K_OF_N, Kind.STANDBY) and node.size > MOST_COPIES:
        node.problem = _("A group of this kind holds at most %(most)s blocks, copies included.") % names


def _curve(node: Node, diagram: BlockDiagram, times: Floats, results: list[ComponentResult]) -> Floats | None:
    block = node.block
    if block.reliability is not None:
        node.basis = _("Typed reliability")
        return constant_rate(block.reliability)
    if block.mtbf is not None:
        node.basis = _("Typed MTBF of %(mtbf)s") % {"mtbf": figure(block.mtbf, diagram.unit)}
        return np.exp(-times / block.mtbf)
    same_clock = [result for result in results if result.unit.casefold() == diagram.unit.casefold()]
    for result, model in zip(same_clock, models_of(same_clock), strict=True):
        if model:
            node.result = result
            node.basis = _("Life model of %(component)s") % {"component": result.component.code}
            return model.reliability(times)
    if results and not same_clock:
        text = _("Its lives are measured in %(own)s and the mission in %(unit)s. Change that, or type a value.")
        node.problem = text % {"own": results[0].unit, "unit": diagram.unit}
    else:
        node.problem = _("Its component has no life model yet, which takes 5 failed lives. Type a value meanwhile.")
    return None
