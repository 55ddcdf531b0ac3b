from typing import Any

from allauth.account.utils import perform_login
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from common.extensions import MenuItem
from common.forms import Form, show_errors
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage
from tenants.filters.administration import InvitationFilters
from tenants.forms.members import InvitationForm, JoinForm
from tenants.middleware import access_of
from tenants.models.invitations import Invitation
from tenants.scoping import scope
from tenants.services import invitations
from tenants.services.members import create_user
from tenants.tables.members import InvitationTable
from tenants.views.secrets import show_secret


class InvitationList(RecordList):
    rule = "organisation.manage"
    queryset = Invitation.objects.select_related("invited_by__user", "accepted_by__user")
    table = InvitationTable
    filterset = InvitationFilters
    links = [(_("Invite a member"), "invitation-add")]


class InvitationAdd(FormPage):
    rule = "organisation.manage"
    form_class = InvitationForm
    title = submit = _("Invite a member")
    intro = _("Whoever has the link can join once, within seven days, with a new account or one they have.")
    made: tuple[Invitation, str] | None = None

    def perform(self, form: Any) -> HttpResponse:
        form.instance.invited_by = access_of(self.request).member
        self.made = form.instance, invitations.invite(form.instance)
        return HttpResponse()

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        refusal = super().post(request, **kwargs)
        if self.made is None:
            return refusal
        invitation, url = self.made
        if invitations.send_invitation(invitation, url):
            messages.success(request, _("The link was e-mailed to %(address)s.") % {"address": invitation.email})
        elif invitation.email:
            messages.warning(request, _("No e-mail could be sent. Pass the link on yourself."))
        return show_secret(request, _("Invitation link"), url, link("invitation-list"))


class InvitationRevoke(FormPage):
    rule = "organisation.manage"
    queryset = Invitation.objects.all()
    title = submit = _("Revoke invitation")
    done = _("Revoked.")

    def perform(self, form: Any) -> Invitation:
        return invitations.revoke_invitation(self.record)


@never_cache
def accept(request: HttpRequest, secret: str) -> HttpResponse:
    """Lies outside any organisation: the secret says which one it is."""
    invitation = invitations.find_invitation(secret)
    if invitation is None:
        return render(request, "tenants/invitation.html", {"title": _("This link does not work")}, status=404)
    known, data = request.user.is_authenticated, request.POST if request.method == "POST" else None
    form = Form(data) if known else JoinForm(data, invited=invitation.email)
    if form.is_valid():
        try:
            with transaction.atomic():
                user: Any = request.user if known else create_user(**form.cleaned_data)
                with scope(invitation.organisation, user):
                    invitations.accept_invitation(invitation, user)
        except ValidationError as error:
            show_errors(form, error)
        else:
            home = invitation.organisation.get_absolute_url()
            return redirect(home) if known else perform_login(request, user, redirect_url=home)
    title = _("Join %(name)s") % {"name": invitation.organisation}
    return render(request, "tenants/invitation.html", {"title": title, "invitation": invitation, "form": form})


urlpatterns = [
    path("invitations/", InvitationList.as_view(), name="invitation-list"),
    path("invitations/add/", InvitationAdd.as_view(), name="invitation-add"),
    path("invitations/<int:pk>/revoke/", InvitationRevoke.as_view(), name="invitation-revoke"),
]
menu = [MenuItem("settings", _("Invitations"), "invitation-list", 21)]
