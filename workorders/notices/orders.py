from django.utils.translation import gettext_lazy as _

from tenants.services.notices import NoticeKind

ASSIGNED = NoticeKind("assigned", _("Order #%(number)s on %(asset)s is assigned to you: %(title)s"))
REQUESTED = NoticeKind("requested", _("Work is requested on %(asset)s: %(title)s"))
APPROVED = NoticeKind("request_approved", _("Your request is approved as order #%(number)s: %(title)s"))
DECLINED = NoticeKind("request_declined", _("Your request is declined: %(title)s"), _("Reason: %(reason)s"))
FOLLOW_UP = NoticeKind("follow_up", _("A failed step on %(asset)s raised order #%(number)s: %(title)s"))

kinds = [ASSIGNED, REQUESTED, APPROVED, DECLINED, FOLLOW_UP]
