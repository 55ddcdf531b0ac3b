"""The locomotives, with a spare, a few life limits and a held reading on top of their imported history."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext_noop

from cmms.demo.organisations import Demo

ORDER = 30
LIFE_LIMIT = 4_000_000

demos = [
    Demo(
        "locomotives",
        "Locomotives",
        gettext_noop(
            "220 locomotives metered in litres of diesel, with synthetic turbocharger lives drawn from a published "
            "study's models. The costs (19,320 for a planned change, 33,310 for a failure) are the study's."
        ),
        date(2016, 7, 1),
        {"cost_preventive": Decimal(19320), "cost_failure": Decimal(33310)},
    )
]


def populate(slug: str) -> None:
    if slug != "locomotives":
        return
    from assets.models.meters import Meter, Reading
    from assets.models.rotables import Movement, Rotable
    from assets.services.meters import save_meter
    from assets.services.readings import enter_reading
    from assets.services.rotables import save_rotable, with_location
    from workorders.rotable_ages import standings
    from workorders.services.movements import record_movements

    now = timezone.now()
    parts = with_location(Rotable.objects.select_related("component"))
    fitted = standings(list(parts.filter(last_action=Movement.Action.INSTALL))).values()
    oldest = sorted(fitted, key=lambda each: -each.least)[:3]
    for standing, share in zip(oldest, (0.97, 0.93, 0.8), strict=True):
        standing.rotable.life_limit = round(standing.least / share, -4)
        save_rotable(standing.rotable)
    removed = parts.filter(last_action=Movement.Action.REMOVE)[0]
    record_movements(
        [Movement(rotable=removed, action=Movement.Action.REPAIR, time=now, as_new=True, reason="Overhaul")]
    )
    warranty = timezone.localdate() + timedelta(days=540)
    save_rotable(Rotable(serial="000000557", component=removed.component, life_limit=LIFE_LIMIT, warranty_end=warranty))

    fuel = Meter.objects.all()[0]
    save_meter(Meter(asset=fuel.asset, unit="MWh", is_clock=False, source=fuel, factor=0.004))
    enter_reading(Reading(meter=fuel, time=now, value=fuel.readings.all()[0].value // 10))
