from typing import Any

from django.http import HttpResponse
from django.urls import path, reverse
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from tenants.filters.administration import MemberFilters
from tenants.forms.members import MemberForm, NewMemberForm
from tenants.models.members import Member
from tenants.scoping import current_actor
from tenants.services.members import add_member, create_user, new_password, remove_member, save_member
from tenants.tables.members import MemberTable
from tenants.views.secrets import show_secret

MEMBERS = Member.objects.filter(is_active=True).select_related("user")


class MemberList(RecordList):
    rule = "organisation.manage"
    queryset = MEMBERS
    table = MemberTable
    filterset = MemberFilters
    links = [(_("Invite a member"), "invitation-add"), (_("Add a member"), "member-add")]


class MemberDetail(RecordDetail):
    rule = "organisation.manage"
    queryset = MEMBERS
    facts = ["role", (_("E-mail address"), "user.email"), "created_at"]


class MemberAdd(FormPage):
    rule = "organisation.manage"
    form_class = NewMemberForm
    title = _("Add a member")
    intro = _("Rocof makes a password for them, which you pass on.")

    def perform(self, form: Any) -> HttpResponse:
        values, password = form.cleaned_data, new_password()
        member = add_member(create_user(values["username"], password, values["email"]), values["role"])
        return show_secret(self.request, _("Password of %(user)s") % {"user": member}, password, link("member-list"))


class MemberEdit(RecordEdit):
    rule = "organisation.manage"
    queryset = MEMBERS
    form_class = MemberForm

    def perform(self, form: Any) -> Any:
        member = save_member(form.instance)
        return link("org-home") if member.user == current_actor() else member


class MemberRemove(FormPage):
    rule = "organisation.manage"
    queryset = MEMBERS
    title = submit = _("Remove member")
    intro = _("Their login and tokens stop working here at once. What they recorded stays.")
    done = _("Removed.")

    def perform(self, form: Any) -> str:
        remove_member(self.record)
        return reverse("home") if self.record.user == current_actor() else link("member-list")


urlpatterns = [
    path("members/", MemberList.as_view(), name="member-list"),
    path("members/add/", MemberAdd.as_view(), name="member-add"),
    path("members/<int:pk>/", MemberDetail.as_view(), name="member-detail"),
    path("members/<int:pk>/edit/", MemberEdit.as_view(), name="member-edit"),
    path("members/<int:pk>/remove/", MemberRemove.as_view(), name="member-remove"),
]
menu = [MenuItem("settings", _("Members"), "member-list", 20)]
buttons = [
    Button(Member, _("Edit"), lambda member: link("member-edit", member.pk), primary=True),
    Button(Member, _("Remove"), lambda member: link("member-remove", member.pk), 90),
]
