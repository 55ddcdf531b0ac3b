"""What an interval would cost, in words, from the curves stored with a result."""

from django.utils.translation import gettext as _

from common.formatting import figure, money, percent
from common.round_intervals import in_periods
from reliability.models.results import ComponentResult
from reliability.reasons import age_words
from reliability.services.proposals import costs_are_money
from reliability.stats.decision import TARGET_SLACK
from reliability.stats.outlook import Outlook, Price
from tenants.scoping import current_organisation


def chance_words(chance: float) -> str:
    """No chance is given as certain."""
    if chance > 0.99:
        return _("over %(share)s") % {"share": percent(0.99, 0)}
    return _("under %(share)s") % {"share": percent(0.01, 0)} if chance < 0.01 else percent(chance, 0)


def range_words(low: float, high: float) -> str:
    """Cents are left out unless both ends are small."""
    low = round(low) if max(abs(low), abs(high)) >= 100 else low
    return _("%(low)s to %(high)s") % {"low": money(low), "high": money(high, current_organisation().currency)}


def needs_confirming(result: ComponentResult, age: float) -> bool:
    """Whether this age, in place of the advised one, costs more than the present policy or misses a target."""
    outlook = Outlook.from_json(result.outlook)
    return bool(outlook and age != result.interval and (outlook.price(age).loses or _misses_target(result, age)))


def price_words(result: ComponentResult, age: float) -> str:
    """Empty for a result that has no curves."""
    if (outlook := Outlook.from_json(result.outlook)) is None:
        return ""
    price = outlook.price(age)
    sentences = [_share(result, price, age), _in_money(result, price)]
    if result.chance_of_saving is not None:
        sentences.append(_("Chance that it saves at all: %(chance)s.") % {"chance": chance_words(price.chance)})
    if price.unseen:
        sentences.append(_("Too few parts have reached this age, so the figure rests on the model alone."))
    if _misses_target(result, age):
        sentences.append(_("It misses the reliability target."))
    return " ".join(filter(None, sentences))


def visit_words(result: ComponentResult) -> str:
    """The cheapest multiple of an existing visit, with its cost; or nothing."""
    outlook, age = Outlook.from_json(result.outlook), result.visit_interval
    if not (outlook and outlook.visit and age and result.interval):
        return ""
    count, in_unit = round(age / outlook.visit), figure(age, result.unit, digits=6)
    if result.by_calendar and in_periods(age)[1] != "hours":
        in_unit = age_words(result, age)
    own, advised = (outlook.today - outlook.price(each).saving for each in (age, result.interval))
    names = {
        "age": in_unit,
        "count": count,
        "visit": age_words(result, outlook.visit),
        "more": percent(max(own / advised - 1, 0)),
    }
    if abs(age - result.interval) < 0.005 * age and count > 1:
        return _("This interval falls on one in %(count)s of the visits made every %(visit)s.") % names
    if count == 1:
        return _("To join the visit made every %(visit)s, enter %(age)s. That costs %(more)s more.") % names
    return (
        _("To join one in %(count)s of the visits made every %(visit)s, enter %(age)s. That costs %(more)s more.")
        % names
    )


def _share(result: ComponentResult, price: Price, age: float) -> str:
    texts = {
        (True, True): _("Changing it every %(age)s costs %(share)s more than the present plan."),
        (True, False): _("Changing it every %(age)s costs %(share)s more than letting it fail."),
        (False, True): _("Changing it every %(age)s costs %(share)s less than the present plan."),
        (False, False): _("Changing it every %(age)s costs %(share)s less than letting it fail."),
    }
    names = {"age": age_words(result, age), "share": percent(abs(price.share), 0 if abs(price.share) > 0.05 else 1)}
    return texts[price.saving < 0, result.present_cost_rate is not None] % names


def _in_money(result: ComponentResult, price: Price) -> str:
    if not (costs_are_money(result) and (use := result.yearly_use)):
        return ""
    amount = money(abs(price.saving) * use, current_organisation().currency)
    if price.saving < 0:
        return _("That loses about %(amount)s a year.") % {"amount": amount}
    if result.chance_of_saving is None:
        return _("That saves about %(amount)s a year.") % {"amount": amount}
    bounds = range_words(price.low * use, price.high * use)
    return _("That saves about %(amount)s a year (%(range)s).") % {"amount": amount, "range": bounds}


def _misses_target(result: ComponentResult, age: float) -> bool:
    target = result.outlook.get("target")
    return bool(target and age > (1 + TARGET_SLACK) * target)
