"""The breakdown of asset models."""

from collections import defaultdict

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.services.catalogue import save_breakdown_item, save_component, save_model
from assets.services.positions import stamp_out_positions
from imports.codes import COMPONENT_HEADINGS, MODEL_HEADINGS, PARENT_HEADINGS, Codes
from imports.edits import Edits
from imports.mapping import ColumnMap
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.trees import Tree
from imports.values import loose_key

FIELDS = [
    Field("model", Type.KEY, MODEL_HEADINGS, required=True, max_length=length_of(AssetModel, "code")),
    Field(
        "code",
        Type.KEY,
        f"component, {COMPONENT_HEADINGS}, código, kennung",
        required=True,
        max_length=length_of(ComponentType, "code"),
    ),
    Field(
        "name",
        Type.TEXT,
        "component name, part name, description, nome, designação, denominação, descrição, bezeichnung, benennung",
        required=True,
        may_be_empty=True,
        max_length=length_of(ComponentType, "name"),
    ),
    Field("parent", Type.KEY, PARENT_HEADINGS),
    Field("quantity", Type.NUMBER, "qty, count, quantidade, qtd, qtde, menge, anzahl"),
]


def write(rows: Rows) -> None:
    models, components = Codes(AssetModel), Codes(ComponentType)
    by_model: dict[str, list[Row]] = defaultdict(list)
    for row in rows.get(rows.pending()):
        if row.quantity is not None and not (row.quantity.is_integer() and row.quantity >= 1):
            rows.reject(row.at, "quantity", _("The quantity is a whole number from 1 up."))
        else:
            by_model[loose_key(row.model)].append(row)
    for done, members in enumerate(by_model.values(), 1):
        if (model := models.get(members[0].model)) is None:
            model = save_model(AssetModel(code=members[0].model, name=members[0].model))
            rows.created([model], rows=0)
        items = {item.component_id: item for item in model.items.all()}
        for layer in Tree(rows, members).layers():
            for row in layer:
                try:
                    _write_row(rows, row, model, components, items)
                except ValidationError as error:
                    rows.refuse(row.at, error)
        rows.created(stamp_out_positions(model), rows=0)
        rows.progress(done / len(by_model))


@transaction.atomic
def _write_row(
    rows: Rows, row: Row, model: AssetModel, components: Codes[ComponentType], items: dict[int, BreakdownItem]
) -> None:
    above = components.get(row.parent) if row.parent else None
    if row.parent and not (above and above.pk in items):
        cause = _("The model %(model)s has no component “%(code)s”.") % {"model": model.code, "code": row.parent}
        raise ValidationError({"parent": cause})
    known = components.get(row.code)
    component = known or save_component(ComponentType(code=row.code, name=row.name or row.code))
    item = items.get(component.pk) or BreakdownItem(model=model, component=component)
    is_new, before = item.pk is None, (item.parent_id, item.quantity)
    stated = {
        "parent_id": items[above.pk].pk if above else item.parent_id,
        "quantity": int(row.quantity or item.quantity),
    }
    differing = {name: value for name, value in stated.items() if getattr(item, name) != value}
    if differing and not is_new:
        differing = Edits(rows, BreakdownItem, [item.pk]).allowed(row.at, item, differing)
    for name, value in differing.items():
        setattr(item, name, value)
    changed = before != (item.parent_id, item.quantity)
    if is_new or changed:
        items[component.pk] = save_breakdown_item(item, stamp_out=False)
    if not known:
        components.add([component])
        rows.created([component], rows=0)
    # Models share a type, and may each call it something else: only a type with no name of its own takes the row's.
    elif row.name and component.name == component.code != row.name:
        component.name, changed = row.name, True
        rows.updated([save_component(component)], rows=0)
    if is_new:
        rows.created([item], rows=1)
    elif changed:
        rows.updated([item], rows=1)
    else:
        rows.unchanged()


def preference(found: ColumnMap) -> int:
    """`model`, `code` and `name` are headings of assets too, but a breakdown starts with its model, on every row."""
    model, code = found.columns["model"], found.columns["code"]
    return 1 if model.position < code.position and "" not in model.distinct else -1


register(Kind("components", gettext_lazy("Components"), 10, FIELDS, write, preference, is_tree=True))
