"""The users that an organisation's records name. Accounts belong to an installation, so names can clash."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib.auth.hashers import make_password

from tenants.models.organisations import User
from tenants.transfer import TransferError

_DETAILS = ("username", "first_name", "last_name", "email", "is_active", "date_joined")


def describe_accounts(ids: Collection[int], with_secrets: bool) -> list[dict[str, Any]]:
    found = list(User.objects.filter(pk__in=ids).order_by("pk").values("id", *_DETAILS, "password"))
    for account in found:
        if with_secrets:
            # A password must not arrive without the second factor that guarded it.
            account["authenticators"] = list(Authenticator.objects.filter(user=account["id"]).values("type", "data"))
        else:
            del account["password"]
    return found


@dataclass
class Accounts:
    """`same` are the names that the operator vouches for as the same person here, and `renamed` get another."""

    same: Collection[str] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)
    ids: dict[int, int] = field(default_factory=dict, init=False)
    usernames: dict[str, str] = field(default_factory=dict, init=False)
    notes: list[str] = field(default_factory=list, init=False)

    def settle(self, accounts: list[dict[str, Any]]) -> None:
        if unknown := {*self.same, *self.renamed} - {account["username"] for account in accounts}:
            raise TransferError(f"The export has no user called {', '.join(sorted(unknown))}.")
        clashes = []
        for account in accounts:
            old = account["username"]
            name = self.renamed.get(old, old)
            if (user := User.objects.filter(username__iexact=name).first()) is None:
                user = self._create(account, name)
            elif old in self.same or _is_same_account(user, account):
                self.notes.append(f"{old} uses the account {user.username} that is here already.")
            else:
                clashes.append(name)
                continue
            self.ids[account["id"]], self.usernames[old] = user.pk, user.username
        if clashes:
            raise TransferError(
                f"These user names belong to other accounts here: {', '.join(clashes)}. For each, give "
                "--same-user NAME if it is the same person, or --rename-user NAME=NEW if it is not."
            )

    def _create(self, account: dict[str, Any], name: str) -> User:
        user = User(**{detail: account[detail] for detail in _DETAILS} | {"username": name})
        user.password = account.get("password") or make_password(None)
        # Single sign-on and password resets find an account by its address.
        if user.email and User.objects.filter(email__iexact=user.email).exists():
            self.notes.append(f"{name} has no e-mail address: another account here has {user.email}.")
            user.email = ""
        user.full_clean()
        user.save()
        for factor in account.get("authenticators", ()):
            Authenticator.objects.create(user=user, type=factor["type"], data=factor["data"])
        if not user.has_usable_password():
            self.notes.append(f"{name} has no password: reset it by e-mail, or run `cmms changepassword {name}`.")
        return user


def _is_same_account(user: User, account: dict[str, Any]) -> bool:
    """Made in the same microsecond: it came with another organisation from the same installation."""
    return user.date_joined == datetime.fromisoformat(account["date_joined"])
