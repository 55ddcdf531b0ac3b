"""A small synthetic fleet, and ways to read pages."""

from types import SimpleNamespace

from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.models.tree import Asset
from assets.services.catalogue import save_breakdown_item, save_component, save_model
from tests import factories


def make_depot():
    """Two trams, each with one compressor and two bogies of two motors."""
    model = save_model(AssetModel(code="TRAM", name="Tram"))

    def item(code, name, quantity, parent=None):
        component = save_component(ComponentType(code=code, name=name))
        return save_breakdown_item(BreakdownItem(model=model, component=component, quantity=quantity, parent=parent))

    bogie = item("BOGIE", "Bogie", 2)
    motor = item("MOTOR", "Motor de tracção", 2, bogie)
    item("COMP", "Compressor", 1)
    fleet = factories.asset("FLEET", level="fleet")
    one, two = (factories.asset(f"T{n}", name=f"Eléctrico {n}", parent=fleet, model=model, meter="km") for n in (1, 2))
    return SimpleNamespace(model=model, fleet=fleet, one=one, two=two, bogie=bogie, motor=motor)


def asset(code):
    return Asset.objects.get(code=code)


def errors(response):
    assert response.status_code == 200
    return {name: " ".join(texts) for name, texts in response.context["form"].errors.items()}


def rows(response):
    return [row.record for row in response.context["table"].rows]
