"""The account pages in Rocof's words, where allauth's own differ: `python -m cmms.locale.english` compiles them.

A catalogue rewords them with no copy of allauth's templates. Being marked, they are in the Portuguese one too.
"""

from pathlib import Path

import polib

COMPILED = Path(__file__).parent / "en/LC_MESSAGES/django.mo"


def gettext_noop(message: str) -> str:
    """Django's own needs settings."""
    return message


REWORDED = {
    gettext_noop("Sign In"): "Log in",
    gettext_noop("Sign Out"): "Log out",
    gettext_noop("Are you sure you want to sign out?"): "You will need to log in again to use Rocof on this device.",
    gettext_noop("Successfully signed in as %(name)s."): "Logged in as %(name)s.",
    gettext_noop("You have signed out."): "Logged out.",
    gettext_noop(
        "The username and/or password you specified are not correct."
    ): "The user name or the password is wrong.",
    gettext_noop("Username"): "User name",
    gettext_noop("Confirm Access"): "Confirm that it is you",
    gettext_noop("Please reauthenticate to safeguard your account."): "The next page changes how you log in.",
    gettext_noop("Change Password"): "Change password",
    gettext_noop("Set Password"): "Set a password",
    gettext_noop("Current Password"): "Current password",
    gettext_noop("New Password"): "New password",
    gettext_noop("New Password (again)"): "New password (again)",
    gettext_noop("Password Reset"): "Forgotten password",
    gettext_noop(
        "Forgotten your password? Enter your email address below, and we'll send you an email allowing you to reset it."
    ): ("Give your account's e-mail address to get a link for choosing a new password."),
    gettext_noop("Reset My Password"): "Send the link",
    gettext_noop("Please contact us if you have any trouble resetting your password."): (
        "If your account has no e-mail address, ask whoever runs Rocof for a new password."
    ),
    gettext_noop("Bad Token"): "This link no longer works",
    gettext_noop(
        "The password reset link was invalid, possibly because it has already been used.  Please request a <a "
        'href="%(passwd_reset_url)s">new password reset</a>.'
    ): ('It has been used or has expired. <a href="%(passwd_reset_url)s">Ask for a new link</a>.'),
    gettext_noop("Email"): "E-mail address",
    gettext_noop("Email address"): "E-mail address",
    gettext_noop("Email Addresses"): "E-mail addresses",
    gettext_noop(
        "The following email addresses are associated with your account:"
    ): "Notices go to the primary address.",
    gettext_noop("Primary"): "Primary",
    gettext_noop("Make Primary"): "Make primary",
    gettext_noop("Re-send Verification"): "Send a confirmation link",
    gettext_noop("Verified"): "Confirmed",
    gettext_noop("Unverified"): "Not confirmed",
    gettext_noop("Add Email Address"): "Add an address",
    gettext_noop("Add Email"): "Add",
    gettext_noop(
        "You currently do not have any email address set up. You should really add an email address so you can "
        "receive notifications, reset your password, etc."
    ): ("Your account has no e-mail address, so you get no notices by e-mail and no link if you forget your password."),
    gettext_noop("Confirm Email Address"): "Confirm e-mail address",
    gettext_noop("Verify Your Email Address"): "Check your e-mail",
    gettext_noop(
        "We have sent an email to you for verification. Follow the link provided to finalize the signup process. "
        "If you do not see the verification email in your main inbox, check your spam folder. Please contact us if"
        " you do not receive the verification email within a few minutes."
    ): ("A link that confirms your address is on its way. If none arrives in a few minutes, look among your spam."),
    gettext_noop("Two-Factor Authentication"): "Two-factor authentication",
    gettext_noop("Your account is protected by two-factor authentication. Please enter an authenticator code:"): (
        "Type the code from your authenticator app, or one of your recovery codes."
    ),
    gettext_noop("Authenticator App"): "Authenticator app",
    gettext_noop(
        "Authentication using an authenticator app is active."
    ): "On: logging in takes your password and a code from the app.",
    gettext_noop("An authenticator app is not active."): "Off: your password alone logs you in.",
    gettext_noop("Activate"): "Switch on",
    gettext_noop("Deactivate"): "Switch off",
    gettext_noop("Activate Authenticator App"): "Switch on two-factor authentication",
    gettext_noop("Deactivate Authenticator App"): "Switch off two-factor authentication",
    gettext_noop(
        "You are about to deactivate authenticator app based authentication. Are you sure?"
    ): "Your password alone will then log you in.",
    gettext_noop("Authenticator app activated."): "Two-factor authentication is on.",
    gettext_noop("Authenticator app deactivated."): "Two-factor authentication is off.",
    gettext_noop("Recovery Codes"): "Recovery codes",
    gettext_noop("Or use a third-party"): "Or log in with",
    gettext_noop("Sign In Via %(provider)s"): "Log in with %(provider)s",
    gettext_noop(
        "You are about to sign in using a third-party account from %(provider)s."
    ): "%(provider)s will ask who you are, and then send you back here.",
    gettext_noop("Login Cancelled"): "Login cancelled",
    gettext_noop(
        "You decided to cancel logging in to our site using one of your existing accounts. If this was a mistake, "
        'please proceed to <a href="%(login_url)s">sign in</a>.'
    ): 'You are not logged in. <a href="%(login_url)s">Try again</a>.',
    gettext_noop("Third-Party Login Failure"): "Single sign-on failed",
    gettext_noop("An error occurred while attempting to login via your third-party account."): (
        "Try again, or log in with your password. If it keeps failing, tell whoever runs Rocof."
    ),
    gettext_noop("Account Connections"): "Single sign-on accounts",
    gettext_noop(
        "You can sign in to your account using any of the following third-party accounts:"
    ): "Any of these accounts logs you in:",
    gettext_noop("Add a Third-Party Account"): "Connect an account",
}


def compiled() -> bytes:
    catalogue = polib.POFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": "nplurals=2; plural=(n != 1);"}
    catalogue.extend(polib.POEntry(msgid=stock, msgstr=ours) for stock, ours in REWORDED.items())
    return catalogue.to_binary()


if __name__ == "__main__":
    COMPILED.write_bytes(compiled())
