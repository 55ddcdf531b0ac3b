"""One line for each statistic that tables show, by the column's name. A table's `meanings` puts them under it."""

from django.utils.translation import gettext_lazy as _

UNITS = {
    "exposure": _("Use while it was observed and in service."),
    "mtbf": _("Mean use between failures: exposure over failures."),
    "mtbf_lower": _("The least MTBF that the records support."),
    "current_mtbf": _("The MTBF at the end of the window, given the trend."),
    "laplace_z": _("Above 0 failures come faster, below 0 slower. It needs at least 4 failures."),
    "mttr": _("Mean downtime of a failure, waiting included."),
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
TESTS = {"p": _("How often chance alone gives a result this strong. The smaller, the surer the effect.")}
FACTORS = TESTS | {
    "ratio": _("How many times the risk of failing is multiplied. 1 is no effect."),
    "estimate": _("The natural logarithm of the hazard ratio, with its standard error beside it."),
    "wald": _("The square of the estimate over its error, from which p follows."),
    "proportionality_p": _("Under 0.05 the effect changes with age, and one ratio does not describe it."),
}
STATES = {
    "mean_stay": _("How long it stays in the state each time, on average."),
    "cycle": _("The mean time from entering the state to entering it again."),
    "model_share": _("The long-run share that the Markov model gives, to set against the one observed."),
}
