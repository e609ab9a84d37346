"""Signing in, members, one-time links, and a user's own password and tokens."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm, UserCreationForm
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView
from django.core.exceptions import BadRequest
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.cache import never_cache
from knox.models import AuthToken

from campaigns.accounts import membership, passwords, throttling
from campaigns.accounts.addresses import address_of
from campaigns.errors import Conflict, Invalid
from campaigns.models import Link, Role
from campaigns.views.common import actor_of, campaign_of, page, posted

BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(LoginView):
    template_name = "account/sign_in.html"
    http_method_names = ["get", "head", "post"]

    def post(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        throttling.FAILED_SIGN_INS.require(address_of(request))
        return super().post(request, *args, **options)

    def form_invalid(self, form: Any) -> HttpResponse:
        # During a lockout no password is tried, and it may well be the right one.
        if not getattr(self.request, "axes_locked_out", False):
            throttling.FAILED_SIGN_INS.count(address_of(self.request))
        return super().form_invalid(form)


@never_cache
def members(request: HttpRequest, campaign_id: UUID) -> HttpResponse:
    campaign, actor = campaign_of(request, campaign_id), actor_of(request)
    link = purpose = ""
    if request.method == "POST":
        action, role = request.POST.get("action"), request.POST.get("role", "")
        actor.require_held(Role.MANAGER, campaign.pk)
        try:
            if action == "invite":
                link = membership.invitation(actor, campaign, role)
                purpose = f"It lets one person join as {role}, within 14 days."
            elif request.POST.get("member", "").isdecimal():
                member = get_object_or_404(campaign.members, pk=request.POST["member"])
                if action == "password":
                    link = membership.password_link(actor, member.user)
                    purpose = f"It lets {member.user} set a new password, within a day."
                else:
                    membership.set_role(actor, member, None if action == "remove" else role)
                    now = "no longer a member" if action == "remove" else f"now {role}"
                    messages.success(request, f"{member.user} is {now}.")
                    stays = member.user != actor.user or action != "remove"
                    return redirect("members", campaign.pk) if stays else redirect("campaigns")
            else:
                raise BadRequest
        except Invalid as invalid:
            messages.error(request, str(invalid))
    context = {
        "members": campaign.members.select_related("user"),
        "roles": Role.values,
        "link": link and request.build_absolute_uri(link),
        "purpose": purpose,
    }
    return page(request, "campaign/members.html", campaign, context)


@login_not_required
@never_cache
def follow_link(request: HttpRequest, token: str) -> HttpResponse:
    """Looking at a link does not use it up: messengers fetch links to show a preview."""
    link = membership.valid_link(token)
    if link is None:
        throttling.WRONG_LINKS.count(address_of(request))
        return page(request, "account/link.html", None, {}, 410)
    joining = link.purpose == Link.Purpose.INVITATION and request.user.is_authenticated
    form: SetPasswordForm[User] | UserCreationForm[User] = (
        SetPasswordForm(link.user, posted(request))
        if link.user
        else UserCreationForm(posted(request))
    )
    if request.method == "POST" and (joining or form.is_valid()):
        try:
            with transaction.atomic():
                user = request.user if joining else form.save()
                assert isinstance(user, User)
                membership.redeem(link, user)
                if link.user:
                    passwords.after_change(user, revoke_tokens=True)
        except (Conflict, IntegrityError):
            return redirect(request.path)
        if not joining:
            login(request, user, BACKEND)
        return redirect(link.campaign or "campaigns")
    tokens = passwords.tokens_of(link.user) if link.user else ""
    context = {"link": link, "form": None if joining else form, "tokens": tokens}
    return page(request, "account/link.html", None, context)


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, action = actor_of(request).user, request.POST.get("action")
    assert user is not None
    form = passwords.OwnPasswordForm(user, request.POST if action == "password" else None)
    tokens = AuthToken.objects.filter(user=user).order_by("created")
    if form.is_bound:
        throttling.WRONG_OLD_PASSWORDS.require(user.pk)
        if form.has_error("old_password"):
            throttling.WRONG_OLD_PASSWORDS.count(user.pk)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, f"The password is changed. {form.outcome}".strip())
        return redirect("account")
    if revoked := request.POST.get("revoke"):
        for token in (token for token in tokens if token.token_key == revoked):
            token.delete()
            messages.success(request, "The token is revoked.")
        return redirect("account")
    new_token = membership.new_token(user)[1] if action == "token" else ""
    form.fields["old_password"].widget.attrs.pop("autofocus")
    context = {"form": form, "tokens": tokens, "new_token": new_token}
    return page(request, "account/account.html", None, context)
