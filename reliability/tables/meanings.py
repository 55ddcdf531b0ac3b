"""One line for each statistic that tables show, by the column's name. A table's `meanings` puts them under it."""

from django.utils.translation import gettext_lazy as _

UNITS = {
    "repeats": _("Repeat visits: failures within days of the last in the same position."),
    "exposure": _("Use while it was observed and in service."),
    "mtbf": _("Mean use between failures: exposure over failures."),
    "mtbf_lower": _("The least MTBF that the records support."),
    "current_mtbf": _("The MTBF at the end of the window, given the trend. It needs at least 4 failures."),
    "laplace_z": _("Above 0 failures come faster, below 0 slower. It needs at least 4 failures."),
    "mttr": _("Mean downtime of a failure, waiting included."),
    "mwt": _("From the failure to the start of repair. It needs failures with their waiting time."),
    "inherent": _("Uptime, if only active repair counted as downtime."),
    "availability": _("Uptime as a share of uptime and downtime. It needs failures with their downtime."),
    "operational": _("Uptime, with every failure and out-of-service period counted as downtime."),
}
SAVING = {"yearly_saving": _("Unknown unless the advice has an interval, costs and a yearly use to work from.")}
LIVES = {
    "suspensions": _("Parts still running, or removed for another reason."),
    "shape": _("Above 1 parts wear out; below 1 they fail early."),
    "scale": _("The age by which 63 in 100 have failed."),
    "b10": _("The age by which 10 in 100 have failed."),
    "interval": _("The age at which to change each part."),
}
POSITIONS = {
    "interval": LIVES["interval"],
    "age": _("Of the part now fitted. Unknown where no record says when it was new."),
}
RISK = {
    "chance": _("Within these days, given that it has lasted to its present age."),
    "chance_if_new": _("The same chance for a new part. A change helps only where this is the lower."),
}
SPARES = {
    "failures": _("Expected in the period, from the life model and the ages of the parts now fitted."),
    "available": _("On hand in all stores, less what is reserved."),
    "proposed": _("The stock at which to reorder, so that it lasts until the delivery."),
}
SCENARIOS = {
    "mtbf_before": UNITS["mtbf"],
    "rate_before": _("Failures on record for each million km, hours or cycles that the units ran."),
    "yearly_saving": _("Failures avoided in an average year, at their mean cost."),
    "payback_years": _("Investment over yearly saving, undiscounted."),
}
BLOCKS = {
    "reliability": _("The chance that one such part lasts the mission."),
    "gain": _("How much the system's reliability would rise if that part never failed."),
}
LIFE_CYCLE = {
    "total": _("All that it costs from design to disposal, discounted to the start of its life."),
    "annual": _("The equal yearly payment that has the same present value."),
}
RCM = {"rate": _("Failures for each unit and year observed.")}
TESTS = {"p": _("How often chance alone gives a result this strong. The smaller, the surer the effect.")}
FACTORS = TESTS | {
    "ratio": _("How many times the risk of failing is multiplied. 1 is no effect."),
    "estimate": _("The natural logarithm of the hazard ratio, with its standard error beside it."),
    "wald": _("The square of the estimate over its error, from which p follows."),
    "proportionality_p": _("Under 0.05 the effect changes with age, and one ratio does not describe it."),
}
STATES = {
    "frequency": _("How often the state is entered."),
    "mean_stay": _("How long it stays in the state each time, on average."),
    "cycle": _("The mean time from entering the state to entering it again."),
    "model_share": _("The long-run share that the Markov model gives, to set against the one observed."),
}
