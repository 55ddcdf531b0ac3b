from datetime import timedelta

import pytest
from django.contrib.auth import authenticate
from django.utils import timezone

from assets.models.meters import Reading
from assets.models.tree import Asset
from cmms.demo.loading import load_demo, saved_logins
from cmms.demo.organisations import demos
from reliability.models.results import AssetResult
from reliability.services.recompute import recompute
from tenants.models.organisations import Organisation
from tenants.scoping import scope
from tests import factories
from workorders.models.failures import Failure


@pytest.mark.parametrize("slug", [demo.slug for demo in demos()])
def test_a_demo_ends_today_with_open_windows_and_says_so(db, client, slug):
    load_demo(print, [slug])
    with scope(Organisation.objects.get()):
        assert not Asset.objects.exclude(observed_until=None).exists()
        newest = max(row.time for row in (Failure.objects.first(), Reading.objects.first()) if row)
        assert timedelta(0) <= timezone.now() - newest < timedelta(days=35)

        unit = Asset.objects.filter(level="unit").first()
        before = AssetResult.objects.get(asset=unit).failures
        factories.failure(unit, timezone.now())
        recompute()
        assert AssetResult.objects.get(asset=unit).failures == before + 1

    client.force_login(authenticate(username="viewer", password=saved_logins()["viewer"]))
    assert "dates are shifted" in client.get(f"/o/{slug}/").text


def test_loading_again_changes_nothing(db):
    said = []
    load_demo(said.append, ["press-shop"])
    logins = saved_logins()
    load_demo(said.append, ["press-shop"])
    assert (len(said), saved_logins()) == (1, logins)
