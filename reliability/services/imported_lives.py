"""Lives given as bare ages."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.services.stamps import stamp_everything
from common.text import fold
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import MOST_PARTS, OLDEST, ImportedLife
from tenants import audit
from workorders.services.failures import known_modes


def check_life(life: ImportedLife) -> None:
    """It makes no query."""
    if not 0 <= life.age <= OLDEST:
        raise ValidationError({"age": _("An age cannot be negative.") if life.age < 0 else _("The age is too large.")})
    if not 0 <= life.entry_age <= life.age:
        raise ValidationError({"entry_age": _("The age at entry lies between 0 and the age at the end of the life.")})
    if life.last_ok_age is not None and not 0 <= life.last_ok_age <= life.age:
        message = _("The age when last sound lies between 0 and the age at the end of the life.")
        raise ValidationError({"last_ok_age": message})
    if not (1 <= life.count <= MOST_PARTS and life.count == int(life.count)):
        raise ValidationError({"count": _("The count is a whole number from 1 to a million.")})
    values = life.covariates.values() if isinstance(life.covariates, dict) else [None]
    if not all(isinstance(value, str | int | float) for value in values):
        raise ValidationError({"covariates": _("Covariates are names, each with a number or a text.")})


def interval_start(life: ImportedLife) -> float | None:
    """Return the `last_ok_age` to keep: none for a part that did not fail, or that was sound until its `age`."""
    return life.last_ok_age if life.failed and life.last_ok_age != life.age else None


@transaction.atomic
def save_life(life: ImportedLife) -> ImportedLife:
    if life.voided_at:
        raise ValidationError(_("A void record cannot be changed."))
    check_life(life)
    life.mode = mode_spellings().get(fold(life.mode), life.mode) if life.failed else ""
    life.last_ok_age = interval_start(life)
    audit.save(life)
    stamp_everything()
    return life


def add_lives(lives: Sequence[ImportedLife]) -> list[ImportedLife]:
    """Each has passed `check_life`."""
    if lives:
        stamp_everything()
    return ImportedLife.objects.bulk_create(lives, batch_size=2000)


def add_last_ok_ages(lives: Sequence[ImportedLife]) -> Sequence[ImportedLife]:
    """Store the `last_ok_age` and `covariates` of lives that are on record. Each has passed `check_life`."""
    now = timezone.now()
    for life in lives:
        life.updated_at = now
    if lives:
        ImportedLife.objects.bulk_update(lives, ["last_ok_age", "covariates", "updated_at"], batch_size=500)
        stamp_everything()
    return lives


@transaction.atomic
def void_life(life: ImportedLife, reason: str) -> ImportedLife:
    stamp_everything()
    return audit.void(life, reason)


@transaction.atomic
def void_lives_of(component: ComponentType, reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": _("Say why, for those who read the history later.")})
    lives = ImportedLife.objects.filter(component=component, voided_at=None)
    count = lives.update(voided_at=timezone.now(), void_reason=reason.strip())
    audit.note(
        component, _("Its imported lives were voided (%(count)s): %(reason)s") % {"count": count, "reason": reason}
    )
    stamp_everything()


def mode_spellings() -> dict[str, str]:
    """The modes of failures, imported lives and adopted models, by their folded form."""
    imported = ImportedLife.objects.filter(voided_at=None).exclude(mode="").order_by("mode")
    adopted = AdoptedModel.objects.exclude(mode="").values_list("mode", flat=True)
    modes = [*adopted, *imported.values_list("mode", flat=True).distinct()]
    return {fold(mode): mode for mode in modes} | known_modes()
