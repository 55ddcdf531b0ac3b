from collections.abc import Iterable

from tenants.jobs import periodic
from tenants.services.mail import due, send_due


def _with_mail() -> Iterable[int]:
    return due().order_by().values_list("organisation", flat=True).distinct()


@periodic(60, among=_with_mail)
def send_due_mail() -> None:
    send_due()
