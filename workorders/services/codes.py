import csv
from importlib.resources import files

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.services.stamps import stamp_everything
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.failures import FailureCode


@transaction.atomic
def load_scai() -> None:
    """Add the SCAI codes (Portugal's railway classification of failures and incidents) that the organisation lacks."""
    codes = {code.code: code for code in FailureCode.objects.all()}
    rows = list(csv.DictReader((files("workorders") / "data/scai.csv").read_text("utf-8").splitlines()))
    while missing := [
        row for row in rows if row["code"] not in codes and (not row["parent"] or row["parent"] in codes)
    ]:
        layer = [
            FailureCode(
                code=row["code"],
                name=row["name_en"],
                name_pt=row["name_pt"],
                parent=codes.get(row["parent"]),
                counted=row["counted"] == "yes",
            )
            for row in missing
        ]
        codes |= {code.code: code for code in FailureCode.objects.bulk_create(layer)}


@transaction.atomic
def save_code(code: FailureCode) -> FailureCode:
    # One at a time: two moves that are each harmless can close a cycle between them.
    lock_organisation()
    parents = dict(FailureCode.objects.values_list("pk", "parent"))
    above = code.parent_id
    while above is not None:
        if above == code.pk:
            raise ValidationError({"parent": _("A code cannot be in its own group.")})
        above = parents.get(above)
    before = audit.stored(code)
    if before and before.counted != code.counted:
        stamp_everything()
    return audit.save(code)


def with_subcodes(code: FailureCode) -> set[int]:
    """The ids of this code and of all in its group, at any depth."""
    parents = dict(FailureCode.objects.values_list("pk", "parent"))
    found = {code.pk}
    while below := {pk for pk, parent in parents.items() if parent in found} - found:
        found |= below
    return found
