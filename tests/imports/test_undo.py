import pytest
from django.core.exceptions import ValidationError

from assets.models.catalogue import BreakdownItem
from assets.models.meters import Meter, Reading
from assets.models.states import StateEntry
from assets.models.tree import Asset
from common.links import link
from imports.journal import snapshot
from imports.models.sap import SapRecord
from imports.services.undoing import undo_import
from reliability.services.recompute import recompute
from tests import factories
from tests.imports.helpers import counts
from tests.imports.test_sap import HEAD, LEAK, ORDERS, TYPES
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder
from workorders.services.failures import save_failure

ASSETS = "code,name,parent,model,meter_unit\nF,Fleet,,,\nA,Press,F,M,km\n"


def everything():
    models = (Asset, StateEntry, BreakdownItem, Meter, Reading, Failure, WorkOrder, SapRecord)
    return [[snapshot(each) for each in model.objects.order_by("pk")] for model in models]


def test_undoing_each_import_brings_back_the_state_before_it(load):
    steps = []
    for content in (
        "model,code,name,quantity\nM,P,Pump,2\n",
        ASSETS,
        "asset,time,value\nA,2024-01-01,100\nA,2024-02-01,200\n",
        ORDERS + "400;PM01;A;mend;13.02.2024;REL;;100\n",
        HEAD + LEAK,
        ORDERS + "400;PM01;A;mend;13.02.2024;DLFL;;100\n",
        HEAD + LEAK.replace("NOCO", "DLFL"),
        "code,name,parent,level\nA,Big press,G,\nG,Group,,fleet\n",
        "asset,time,component\nA,2024-01-20,FAN\n",
        "asset,time,state,class\nA,2024-03-01,run,up\nA,2024-03-03,trip,down\nA,2024-03-05,run,up\n",
        "asset,time,end,state,class\nA,2024-03-02,2024-03-04,trip,down\n",
    ):
        steps.append((everything(), load(content, mapping=TYPES)))
        assert everything() != steps[-1][0]
    recompute(full=True)
    for before, run in reversed(steps):
        undo_import(run)
        assert everything() == before
    assert counts(load(ASSETS)) == (2, 0, 0, 0)


def test_an_import_that_anything_later_rests_on_is_not_undone(load):
    assets, first = load(ASSETS, HEAD + LEAK)
    second = load(HEAD + LEAK.replace("leak", "burst"))
    failure = Failure.objects.get()
    failure.description = "mine"
    save_failure(failure)
    before = everything()
    for run, cause in ((assets, "file2.csv rests on it"), (first, "file3.csv changed"), (second, "edited since")):
        with pytest.raises(ValidationError, match=cause):
            undo_import(run)
    assert everything() == before


def test_the_api_undoes_once_and_names_what_stands_in_the_way(load, api):
    run, client = load(ASSETS), api("planner")
    failure = factories.failure(Asset.objects.get(code="A"), "2024-01-31")
    url = link("api:import-undo", run.pk)
    assert "Later failures rest on its records: A" in client.post(url).json()["non_field_errors"][0]
    failure.delete()
    assert (client.post(url).json()["state"], client.post(url).status_code) == ("undone", 400)
    assert not Asset.objects.exists()
