"""Rate tables, RCM lines, cause analyses, shifts and life-cycle costs for tests."""

from assets.models.catalogue import AssetModel
from reliability.models.causes import CauseAnalysis
from reliability.models.chains import RateTable
from reliability.models.life_cycle import LifeCycle
from reliability.models.production import ShiftRecord
from reliability.models.rcm import RcmLine
from reliability.services.causes import save_analysis
from reliability.services.chains import save_rate_table
from reliability.services.life_cycle import save_life_cycle
from reliability.services.production import save_shift
from reliability.services.rcm import save_line
from tests import factories


def rate_table(text, **classes):
    rates = [{"from": a, "to": b, "rate": float(rate)} for a, b, rate in map(str.split, text.split(","))]
    return save_rate_table(RateTable(name="Table", rates=rates, classes=classes))


def line(model=None, **fields):
    model = model or AssetModel.objects.create(code="RCM", name="RCM")
    usual = {"function": "Pump", "mode": "Leak", "consequence": "operational", "severity": 3}
    return save_line(RcmLine(model=model, **usual | fields))


def analysis():
    return save_analysis(CauseAnalysis(failure=factories.failure(factories.asset(), "2024-01-01"), problem="Seized"))


def shift():
    usual = {"planned_minutes": 420, "ideal_cycle_seconds": 1, "total_count": 20_000}
    return save_shift(ShiftRecord(asset=factories.asset(), time=factories.at("2024-01-01"), **usual))


def costs(asset, **fields):
    return save_life_cycle(
        LifeCycle(asset=asset, **{"build_cost": 1000, "life_years": 10, "discount_percent": 0} | fields)
    )
