"""Editing block diagrams. One may be saved unfinished: `reliability.fleet.diagrams` says what it still lacks."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from reliability.models.diagrams import Block, BlockDiagram
from tenants import audit

MOST_BLOCKS = 200
MOST_LEVELS = 6


def save_diagram(diagram: BlockDiagram) -> BlockDiagram:
    return audit.save(diagram)


def delete_diagram(diagram: BlockDiagram) -> None:
    audit.delete(diagram)


@transaction.atomic
def save_block(block: Block) -> Block:
    """A block that is new to its group goes last in it."""
    audit.lock(block.diagram)
    before = audit.stored(block)
    if before and before.diagram_id != block.diagram_id:
        raise ValidationError({"diagram": _("A block stays in its diagram.")})
    _check_place(block)
    _check_values(block)
    if before is None or before.parent_id != block.parent_id:
        last = block.diagram.blocks.filter(parent=block.parent).aggregate(last=Max("rank"))["last"]
        block.rank = (last or 0) + 1
    return audit.save(block)


@transaction.atomic
def move_block(block: Block, *, up: bool) -> Block:
    """Swaps it with its neighbour in the group, if it has one on that side."""
    audit.lock(block.diagram)
    siblings = list(block.diagram.blocks.filter(parent=block.parent_id))
    place = siblings.index(block)
    siblings.insert(max(place - 1, 0) if up else place + 1, siblings.pop(place))
    for rank, each in enumerate(siblings, 1):
        if each.rank != rank:
            each.rank = rank
            audit.save(each)
    return block


@transaction.atomic
def delete_block(block: Block) -> None:
    """With all the blocks inside it."""
    audit.lock(block.diagram)
    audit.delete(block)


def _check_place(block: Block) -> None:
    others = {each.pk: each for each in block.diagram.blocks.exclude(pk=block.pk)}
    if len(others) >= MOST_BLOCKS:
        raise ValidationError(_("A diagram holds at most %(most)s blocks. Use copies.") % {"most": MOST_BLOCKS})
    if block.pk and block.is_part and any(each.parent_id == block.pk for each in others.values()):
        raise ValidationError({"kind": _("This group holds blocks, so it cannot become a part.")})
    levels, above = 1, block.parent_id
    while above is not None:
        if above == block.pk:
            raise ValidationError({"parent": _("A group cannot go inside itself.")})
        if above not in others or others[above].is_part:
            raise ValidationError({"parent": _("Choose a group of this diagram.")})
        levels, above = levels + 1, others[above].parent_id
    layer = {block.pk} if block.pk else set()
    while layer := {pk for pk, each in others.items() if each.parent_id in layer}:
        levels += 1
    if levels > MOST_LEVELS:
        raise ValidationError({"parent": _("Blocks nest at most %(most)s deep.") % {"most": MOST_LEVELS}})


def _check_values(block: Block) -> None:
    if block.kind != Block.Kind.K_OF_N:
        block.needed = None
    elif block.needed is None:
        raise ValidationError({"needed": _("Say how many of the group's blocks must work.")})
    if block.kind != Block.Kind.STANDBY:
        block.switch = None
    if not block.is_part:
        block.component = block.reliability = block.mtbf = None
    elif block.reliability is not None and block.mtbf is not None:
        raise ValidationError({"mtbf": _("Enter a reliability or an MTBF, not both.")})
    elif block.reliability is None and block.mtbf is None and block.component_id is None:
        raise ValidationError({"component": _("Name a component, or enter a reliability or an MTBF.")})
