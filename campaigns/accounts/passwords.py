"""What ends with a password, wherever it is changed."""

from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.models import User
from django.db import transaction
from django.template.defaultfilters import pluralize
from knox.models import AuthToken

from campaigns.models import Link


def tokens_of(user: User) -> str:
    """Return "2 API tokens" or the like, and nothing if the user has none."""
    count = AuthToken.objects.filter(user=user).count()
    return f"{count} API token{pluralize(count)}" if count else ""


def after_change(user: User, revoke_tokens: bool) -> str:
    """End the links that would set another password; return what became of the tokens."""
    Link.objects.filter(purpose=Link.Purpose.PASSWORD, user=user, used=False).delete()
    tokens = tokens_of(user)
    if revoke_tokens:
        AuthToken.objects.filter(user=user).delete()
    return tokens and f"{'Revoked' if revoke_tokens else 'Still valid'}: {tokens}."


class OffersRevoking(forms.Form):
    """Adds the choice to a form that sets a password, if its user has tokens."""

    user: User
    # Once it is saved, what became of the tokens.
    outcome = ""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if tokens := tokens_of(self.user):
            self.fields["revoke_tokens"] = forms.BooleanField(
                label=f"Also revoke {tokens}",
                help_text="A token works without the password. Revoke them if somebody else may "
                "have used the account. Scripts then need new ones.",
                required=False,
                initial=True,
            )

    @transaction.atomic
    def save(self, commit: bool = True) -> User:
        super().save(commit)  # type: ignore[misc]
        self.outcome = after_change(self.user, self.cleaned_data.get("revoke_tokens", False))
        return self.user


class OwnPasswordForm(OffersRevoking, auth_forms.PasswordChangeForm):
    pass


class AdminPasswordForm(OffersRevoking, auth_forms.AdminPasswordChangeForm):  # type: ignore[type-arg]
    pass
