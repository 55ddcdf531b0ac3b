from html.parser import HTMLParser

from common.links import link
from tests import factories
from tests.workorders.plan_helpers import order, plan


class Filled(HTMLParser):
    """What a browser would send from the page's form, left as it came."""

    def __init__(self, response):
        super().__init__()
        self.values, self.name, self.in_text = {}, "", False
        self.feed(response.text.partition("<main")[2])

    def handle_starttag(self, tag, attrs):
        attrs, self.in_text = dict(attrs), tag == "textarea"
        self.name = attrs.get("name", self.name)
        is_sent = attrs.get("type") != "checkbox" or "checked" in attrs
        if (tag == "input" and is_sent) or "selected" in attrs:
            self.values.setdefault(self.name, []).append(attrs.get("value", "on" if "checked" in attrs else ""))

    def handle_data(self, data):
        if self.in_text:
            self.values[self.name], self.in_text = ["\r\n".join(data.splitlines()[1:])], False


def test_the_second_editor_is_told_and_both_inputs_are_kept(login):
    work, fitter = order(factories.asset(), description="One\nTwo"), factories.member("technician", "fitter")
    first, second, url = login("planner"), login("planner"), link("workorder-edit", work.pk)
    opened = Filled(second.get(url)).values
    # A mistake in between must not make the form forget what it first showed.
    mistaken = second.post(url, opened | {"title": "Mine", "due_on": "2025-03-01", "asset": "?"})
    first.post(url, opened | {"title": "Theirs", "description": "Leaks", "priority": 1, "assignees": fitter.pk})
    told = second.post(url, Filled(mistaken).values | {"asset": work.asset.code})
    work.refresh_from_db()
    assert (work.title, work.due_on) == ("Theirs", None)
    for words in (f"by {first.member}", "<del>Fix it</del> → Theirs", "<del>Normal</del> → Urgent", "→ fitter"):
        assert words in told.text
    assert told.text.count("You changed this too") == 1
    assert second.post(url, Filled(told).values).status_code == 302
    work.refresh_from_db()
    assert (work.title, str(work.due_on), work.description, work.priority) == ("Mine", "2025-03-01", "Leaks", 1)
    assert list(work.assignees.all()) == [fitter]


def test_it_holds_for_other_records(login):
    client, unit = login("planner"), factories.asset()
    failure = factories.failure(unit, "2025-01-01 10:00:30", stopped_service=True)
    routine = plan(every="1 months", first_due="2025-01-31", asset=unit)
    for record, theirs, mine in [
        (failure, {"stopped_service": []}, {"cause": "Wear"}),
        (routine, {"lead_days": 3}, {"name": "Grease"}),
        (unit, {"name": "Press"}, {"code": "P1"}),
    ]:
        url = link(f"{record._meta.model_name}-edit", record.pk)
        opened = Filled(client.get(url)).values
        assert client.post(url, opened | theirs).status_code == 302
        told = client.post(url, opened | mine)
        assert len(told.context["conflict"].differences) == 1
        client.post(url, Filled(told).values)
        record.refresh_from_db()
        for name, value in (theirs | mine).items():
            assert getattr(record, name) == (value or False)


def test_the_api_refuses_a_stale_version(api):
    client, url = api("planner"), f"/api/v1/orgs/acme/work-orders/{order(factories.asset()).pk}/"
    read = client.get(url)
    saved = client.patch(url, {"title": "First"}, headers={"If-Match": f"W/{read['ETag']}"})
    stale = client.patch(url, {"title": "Second"}, headers={"If-Match": read["ETag"]})
    assert (saved.status_code, stale.status_code, stale.json()["current"]["title"]) == (200, 412, "First")
    assert saved["ETag"] == stale["ETag"]
    assert client.patch(url, {"title": "Third"}, headers={"If-Match": saved.json()["updated_at"]}).status_code == 200
