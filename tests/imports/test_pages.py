import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assets.models.tree import Asset
from common.links import link
from imports.models.runs import ImportRun
from imports.tasks.imports import import_uploads
from tenants.models.jobs import Job
from tests.browser import PHONE
from tests.imports.helpers import counts
from workorders.models.failures import Failure

ASSETS = "code,name\nA,Press\n"
LOG = "asset,time,description\nA,2024-01-31,leak\n<b>B</b>,2024-01-30,=1+1\n"


def files(*contents):
    return [SimpleUploadedFile(f"file{number}.csv", content.encode()) for number, content in enumerate(contents)]


@pytest.fixture
def post(login, run_jobs):
    client = login("planner")

    def send(url, **data):
        with run_jobs():
            response = client.post(url, data)
        return client.get(response.url, follow=True) if response.status_code == 302 else response

    send.client = client
    return send


def test_uploaded_files_are_imported_and_their_rejected_rows_shown_as_text(post):
    page = post(link("importrun-add"), file=files(LOG, ASSETS))
    assert "Row 3, column “asset”: No asset has the code “&lt;b&gt;B&lt;/b&gt;”" in page.text
    assert Failure.objects.get().description == "leak"
    run = ImportRun.objects.get(kind="failures")
    assert run.user == post.client.member.user
    assert "No asset has the code" in post.client.get(run.get_absolute_url()).text
    assert "file1.csv" in post.client.get(link("importrun-list")).text
    assert Job.objects.filter(kind="recompute").exists()


def test_a_trial_saves_nothing_and_can_then_be_run(post):
    page = post(link("importrun-add"), file=files(ASSETS), dry_run="")
    assert "This is a preview" in page.text
    assert not Asset.objects.exists()
    post(page.request["PATH_INFO"])
    assert Asset.objects.get().code == "A"


def test_the_rejected_rows_download_as_a_file_that_imports(post, load):
    post(link("importrun-add"), file=files(LOG, ASSETS))
    download = post.client.get(link("importrun-rejected", ImportRun.objects.get(kind="failures").pk))
    assert counts(load(b"".join(download.streaming_content), create_assets=True)) == (1, 0, 0, 0)
    assert Failure.objects.get(asset__code="<b>B</b>").description == "=1+1"


def test_an_upload_needs_a_file(post):
    assert "This field is required" in post(link("importrun-add")).text


def test_a_job_that_runs_again_leaves_finished_files_alone(post):
    post(link("importrun-add"), file=files(ASSETS))
    import_uploads(Job.objects.get(kind="import"), dry_run=False)
    assert counts(ImportRun.objects.get()) == (1, 0, 0, 0)


def test_the_api_queues_files_and_reports_on_them(api, run_jobs):
    client, url = api("planner"), link("api:import-list")
    with run_jobs():
        response = client.post(url, {"file": files(LOG, ASSETS)}, format="multipart")
    first = response.json()
    assert (response.status_code, first["file"], first["state"]) == (202, "file0.csv", "waiting")
    results = client.get(url, {"job": first["job"]}).json()["results"]
    assert {(run["kind"], run["created"], run["rejected"]) for run in results} == {("failures", 1, 1), ("assets", 1, 0)}
    (rejected,) = client.get(link("api:import-rejected", first["id"])).json()["results"]
    assert (rejected["row"], rejected["column"], rejected["cells"][0]) == (3, "asset", "<b>B</b>")
    refused = client.post(url, {"date_order": "never"}, format="multipart")
    assert (refused.status_code, set(refused.json())) == (400, {"file", "date_order"})


@pytest.mark.browser
def test_a_planner_on_a_phone_answers_what_a_file_leaves_open(browse, saved):
    page = browse("planner", PHONE)
    page.goto(link("importrun-add"))
    page.set_input_files("[name=file]", [saved("asset,time\nA,01/02/2024\n"), saved(ASSETS)])
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_text("which is the day and which the month").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.select_option("[name=date_order]", "dmy")
    with page.expect_navigation():
        page.get_by_role("button", name="Import", exact=True).click()
    assert Failure.objects.get().time.month == 2
