import json

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from common.links import link
from imports.models.mappings import SavedMapping
from imports.models.runs import ImportRun
from imports.services.mappings import save_as
from tests import factories
from tests.imports.helpers import counts
from tests.imports.test_pages import files, post  # noqa: F401
from workorders.models.failures import Failure

ODD = "Room;Text;Text;Quando;Class\nA;<i>no</i>;leak;01/02/2024;ZC\n"
COLUMNS = {"Room": "asset", "Text": "", "Text #2": "description", "Quando": "start", "Class": "type"}
MAPPING = {"kind": "orders", "columns": COLUMNS, "values": {"type": {"ZC": "corrective"}}, "date_order": "dmy"}
EXPECTED = ("A", "leak", factories.at("2024-02-01"))


def imported():
    return Failure.objects.values_list("asset__code", "description", "time").get()


def test_a_mapping_file_applies_to_the_files_that_it_fits(load, saved):
    runs = load(ODD, "code,name\nA,Press\n", mapping=saved(json.dumps(MAPPING)))
    assert ([run.kind for run in runs], imported()) == (["orders", "assets"], EXPECTED)


def test_a_saved_mapping_is_recognised_and_its_types_serve_other_layouts(load):
    save_as("Works", MAPPING)
    assert "“Works” was recognised" in load(ODD, create_assets=True).notes[0]
    assert imported() == EXPECTED
    assert counts(load("Order,Order Type,Equipment,Bsc start\n1,ZC,A,2024-03-01\n")) == (1, 0, 0, 0)
    assert counts(load(ODD.replace("Class", "Class;More").replace("ZC", "ZC;x"), mapping="Works")) == (0, 0, 1, 0)


def test_the_rejected_rows_of_a_mapped_file_are_recognised_too(load, login):
    save_as("Works", MAPPING)
    download = login("planner").get(link("importrun-rejected", load(ODD).pk))
    load(b"".join(download.streaming_content), create_assets=True)
    assert imported() == EXPECTED


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("Nothing", "No mapping is called"),
        ("absent.json", "cannot be read"),
        ("{", "not JSON"),
        ('{"kind": "orders", "columns": ["a"]}', "wrong form"),
        ('{"kind": "orders", "columns": {"a": "colour"}}', "no field “colour”"),
        ('{"kind": "orders", "values": {"type": {"PM01": "repair"}}}', "“repair” is no meaning"),
    ],
)
def test_a_faulty_mapping_is_refused(load, mapping, cause):
    with pytest.raises(ValidationError, match=cause):
        load(ODD, mapping=mapping)


def test_the_api_takes_a_mapping_by_name_or_as_a_file(api, run_jobs):
    client = api("planner")
    factories.asset("A")
    as_file = SimpleUploadedFile("mapping.json", json.dumps(MAPPING).encode())
    with run_jobs():
        client.post(link("api:import-list"), {"file": files(ODD), "mapping_file": as_file}, format="multipart")
    assert imported() == EXPECTED
    client.post(link("api:import-mapping-list"), {"name": "Works", "content": MAPPING}, format="json")
    sent = [
        client.post(link("api:import-list"), {"file": files(ODD), "mapping": name}, format="multipart")
        for name in ("Works", "x")
    ]
    assert [response.status_code for response in sent] == [202, 400]


def test_a_planner_maps_columns_then_values_previews_runs_and_undoes(post):  # noqa: F811
    def mapping_page():
        return link("importrun-mapping", ImportRun.objects.filter(file_name="file0.csv").first().pk) + "?kind=orders"

    assert "Map it now" in post(link("importrun-add"), file=files(ODD, "code,name\nA,Press\n"), dry_run="").text
    assert "&lt;i&gt;no&lt;/i&gt;" in post.client.get(mapping_page()).text
    assert "Choose a column for: Type" in post(mapping_page()).text
    chosen = {f"column_{at}": name for at, name in enumerate(COLUMNS.values())} | {"date_order": "dmy", "name": "Works"}
    assert "Say what the values under “Class” mean: ZC" in post(mapping_page(), **chosen).text
    preview = post(mapping_page(), **chosen, word_0="corrective")
    assert ("Failures, new: 1" in preview.text, Failure.objects.count()) == (True, 0)
    post(preview.request["PATH_INFO"])
    assert (imported(), SavedMapping.objects.get().content) == (EXPECTED, MAPPING)
    assert "corrective" in post.client.get(SavedMapping.objects.get().get_absolute_url()).text
    post(link("importrun-undo", ImportRun.objects.get(kind="orders", dry_run=False).pk))
    assert not Failure.objects.exists()
