from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from reliability.history.evidence import failure_exposures, lives_of, sample_of
from reliability.models.results import AssetResult, ComponentResult
from reliability.models.settings import AnalysisSettings
from reliability.reasons import notes, reason
from reliability.services.recompute import recompute
from reliability.stats.ranks import adjusted_ranks
from reliability.stats.weibull import fit_weibull
from tests.reliability.histories import load

pytestmark = pytest.mark.usefixtures("org")


def assert_printed(result, names, printed):
    """Each figure agrees to the digits that are printed."""
    for name, text in zip(names.split(), printed.split(), strict=True):
        assert f"{getattr(result, name):.{len(text.partition('.')[2])}f}" == text, name


def test_press_shop():
    load("press-shop")
    recompute()
    names = "failures exposure mtbf mtbf_lower laplace_z current_mtbf mttr mwt availability"
    folder, bender = (AssetResult.objects.get(asset__code=code) for code in ("13006", "2002"))
    assert_printed(folder, names, "192 21318.15 111.03 101.03 -2.123 117.70 0.8657 0.4425 0.99247")
    assert_printed(bender, names, "42 21464.74 511.07 416.07 2.433 350.22 0.3633 0.2302 0.99929")
    assert (folder.trend, folder.advice, folder.alert) == ("decreasing", "keep", False)
    assert (bender.trend, bender.advice, bender.alert) == ("increasing", "investigate", True)
    assert_printed(AssetResult.objects.get(asset__code="PRESS"), "failures exposure mttr", "234 42782.9 0.776")


def test_press_parts():
    load("press-parts")
    AnalysisSettings.objects.create(new_at_start=True, cost_preventive=100, cost_failure=1000)
    recompute()
    found = {result.component.code: result for result in ComponentResult.objects.all()}
    for code, printed, advice in [
        ("PIN", "7 6 0.748 2.545 13969", "replace"),
        ("ROD-END", "16 1 0.068 0.872 1282", "run_to_failure"),
        ("BELT", "6 3 -2.797 0.481 10925", "run_to_failure"),
        ("BEARING", "39 7 3.207 0.570 2534", "investigate"),
    ]:
        assert_printed(found[code], "failures suspensions laplace_z shape scale", printed)
        assert found[code].advice == advice
        assert "pessimistic" in notes(found[code])[0]
    assert found["BELT"].trend_p == pytest.approx(0.19, abs=0.03)
    assert found["BEARING"].trend_p == pytest.approx(0.004, abs=0.003)
    assert found["PIN"].weibull_interval == pytest.approx(4986, abs=0.5)
    # Seven failures leave the shape in doubt, which moves the advice later than the plain fit's optimum.
    assert 4986 < found["PIN"].interval < 1.5 * 4986
    assert "in these units as in the others: 13006." in reason(found["BEARING"])
    assert found["PIN"].notes[0] == {"code": "pessimistic", "count": 6}

    pins = sample_of(lives_of(found["PIN"]))
    ranks = adjusted_ranks(pins)
    assert_allclose(ranks.rank, [1, 2.44, 4.10, 6.08, 8.06, 10.04, 12.02], atol=0.005)
    assert_allclose(ranks.distance(fit_weibull(pins)), 0.245, atol=5e-4)


def test_rail_fleet():
    load("rail-fleet")
    recompute()
    published = pd.read_csv(Path(__file__).parents[1] / "data/published/rail-laplace.csv").sort_values("unit")
    units = AssetResult.objects.filter(asset__level="unit").order_by("asset__code")
    assert [unit.failures for unit in units] == list(published.failures)
    assert_allclose([unit.exposure for unit in units], published.km, atol=0.5)
    assert_allclose([unit.laplace_z for unit in units], published.z, atol=0.0051)
    assert_printed(AssetResult.objects.get(asset__code="S2300"), "failures mtbf laplace_z", "1096 8648 -2.092")

    railcar = units.get(asset__code="2303")
    assert_printed(railcar, "current_mtbf", "22694")
    assert_allclose([railcar.current_mtbf_lower, railcar.current_mtbf_upper], [0.533 * 22694, 2.153 * 22694], rtol=1e-3)
    assert_allclose(sum(failure_exposures(railcar)), 562_724, atol=5)
    assert sum(AssetResult.objects.filter(asset__component__code="CT").values_list("failures", flat=True)) == 254
