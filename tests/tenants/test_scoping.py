import pytest
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError

from assets.models.tree import Asset
from tenants.models.base import Scoped
from tenants.scoping import ScopeError, everywhere, nowhere, scope
from tests import factories


@pytest.fixture
def theirs(org):
    with scope(factories.organisation("other")):
        return factories.asset("2301")


def test_every_table_but_users_and_organisations_is_scoped():
    own = [model for app in settings.PROJECT_APPS for model in apps.get_app_config(app).get_models()]
    assert {model.__name__ for model in own if not issubclass(model, Scoped)} == {"User", "Organisation"}
    assert {
        type(manager).__name__ for m in own if issubclass(m, Scoped) for manager in (m._base_manager, m.objects)
    } == {"ScopedManager"}


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: list(Asset.objects.all()),
        lambda: Asset.objects.count(),
        lambda: Asset.objects.create(code="X", name="X"),
        lambda: Asset.objects.bulk_create([Asset(code="X", name="X")]),
        lambda: Asset.objects.update(name="X"),
        lambda: Asset.objects.all().delete(),
        lambda: list(Asset.objects.raw("SELECT * FROM assets_asset")),
    ],
)
def test_without_a_scope_everything_raises(org, attempt):
    with nowhere(), pytest.raises(ScopeError):
        attempt()


def test_a_scope_of_nothing_is_refused():
    with pytest.raises(ScopeError), scope(None):
        pass


def test_reading_everywhere_cannot_write(theirs):
    with everywhere():
        assert Asset.objects.count() == 1
        for attempt in (theirs.save, theirs.delete, lambda: Asset.objects.update(name="X")):
            with pytest.raises(ScopeError):
                attempt()


def test_a_queryset_takes_the_scope_in_which_it_runs(org, theirs):
    declared = Asset.objects.all()
    mine = factories.asset("2301")
    assert list(declared.all()) == [mine]
    with scope(theirs.organisation):
        assert list(declared.all()) == [theirs]


def test_another_organisations_row_cannot_be_saved_or_pointed_at(theirs):
    with pytest.raises(ScopeError):
        theirs.save()
    with pytest.raises(ScopeError):
        Asset.objects.create(code="X", name="X", parent=theirs)
    with pytest.raises(ScopeError):
        Asset.objects.create(code="X", name="X", organisation=theirs.organisation)
    with pytest.raises(ValidationError, match="parent"):
        Asset(code="X", name="X", parent_id=theirs.pk).full_clean()


def test_codes_are_unique_within_an_organisation_only(theirs):
    factories.asset("2301")
    with pytest.raises(ValidationError) as refusal:
        factories.asset("2301")
    assert refusal.value.message_dict == {"code": ["This code is in use already."]}
