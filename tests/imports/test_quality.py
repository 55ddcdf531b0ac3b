import pytest

from imports import quality
from tests import factories
from workorders.services.failures import void_failure

pytestmark = pytest.mark.usefixtures("org")


def test_duplicates_are_close_in_time_on_one_asset_and_component():
    press = factories.asset()
    times = ["08:00:00", "08:00:00", "09:00:00", "10:00:01"]
    first, twin, close, _far = (factories.failure(press, f"2024-01-01 {time}") for time in times)
    factories.failure(factories.asset(), "2024-01-01 08:00")
    factories.failure(press, "2024-01-01 08:30", component=factories.component())
    void_failure(factories.failure(press, "2024-01-01 09:30"), "Typed twice")
    assert dict(quality.likely_duplicates().values_list("pk", "earlier")) == {twin.pk: first.pk, close.pk: twin.pk}


def test_a_gap_is_longer_than_the_meter_may_go_unread():
    bus, van = factories.asset(meter="km"), factories.asset(meter="km")
    for day, value in (("2023-01-01", 0), ("2023-04-01", 900), ("2023-07-01", 1810)):
        factories.reading(bus, day, value)
    factories.reading(van, "2023-05-15", 5)
    [gap] = quality.reading_gaps()
    assert (gap.meter.asset, gap.gap_from, gap.days) == (bus, factories.at("2023-04-01"), 91)


def test_the_page_counts_each_finding_and_links_to_its_remedy(load, login):
    bus = factories.asset("BUS", meter="km")
    factories.reading(bus, "2023-01-01", 0), factories.reading(bus, "2024-01-01", 900)
    rows = "asset,time,restored_at\nBUS,2023-05-02 10:00,2023-05-01 10:00\nBUS,never,\nBUS,2023-06-01 10:00,\n"
    load(rows, dry_run=True)
    run = load(rows, "asset,time,end,state,class\nBUS,2023-05-02 10:00,2023-05-01 10:00,RUN,up\n")[0]
    twin = factories.failure(bus, "2023-06-01 10:05", description="=1+1")
    client = login("planner")
    checks = client.get("/o/acme/quality/").context["checks"]
    assert [count for *_words, count in checks] == [1, 2, 2, 2, 1, 0, 1]
    remedies = [f"failures/{twin.pk}/void/", *[f"failures/{twin.pk}/edit/"] * 2, f"imports/{run.pk}/rejected/"]
    for (_title, _effect, url, _count), remedy in zip(checks, [*remedies, "readings/add/?asset=BUS"], strict=False):
        assert remedy in client.get(url).text
    assert b"'=1+1" in client.get("/o/acme/quality/duplicates/?export=csv").getvalue()
