"""Members and their roles, tokens, and the one-time links that stand in for a mail server."""

import datetime as dt
import hashlib
import secrets

from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from knox.models import AuthToken

from campaigns.accounts import throttling
from campaigns.errors import Conflict, Forbidden, Invalid
from campaigns.models import Campaign, Link, Member, Role
from campaigns.records import history
from campaigns.records.permissions import Actor

LIFETIMES = {
    Link.Purpose.SETUP: dt.timedelta(days=1),
    Link.Purpose.INVITATION: dt.timedelta(days=14),
    Link.Purpose.PASSWORD: dt.timedelta(days=1),
}


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _new_link(purpose: Link.Purpose, **details: object) -> str:
    """Store a link, and return its path; that cannot be recovered later."""
    token = secrets.token_urlsafe(32)
    expiry = timezone.now() + LIFETIMES[purpose]
    Link.objects.create(digest=_digest(token), purpose=purpose, expires_at=expiry, **details)
    return reverse("link", args=[token])


def _needs_setup() -> bool:
    return not User.objects.filter(is_superuser=True, is_active=True).exists()


def setup_link() -> str | None:
    """Return a link that creates the first administrator, unless there is one."""
    Link.objects.filter(purpose=Link.Purpose.SETUP).delete()
    return _new_link(Link.Purpose.SETUP) if _needs_setup() else None


def invitation(actor: Actor, campaign: Campaign, role: str) -> str:
    actor.require_held(Role.MANAGER, campaign.pk)
    if role not in Role.values:
        raise Invalid.of("role", f"“{role}” is none of {', '.join(Role.values)}.")
    return _new_link(Link.Purpose.INVITATION, campaign=campaign, role=role, created_by=actor.user)


def may_reset(actor: Actor, user: User) -> bool:
    """Whoever holds the link can become the user, so it must open nothing new to its maker."""
    if actor.unrestricted:
        return True
    target = Actor(user)
    manages_all = all(actor.holds(Role.MANAGER, campaign) for campaign in target.roles)
    return bool(target.roles) and manages_all and not (user.is_staff or user.is_superuser)


def password_link(actor: Actor, user: User) -> str:
    if not may_reset(actor, user):
        raise Forbidden(f"{user} has rights beyond your campaigns. Ask an administrator.")
    Link.objects.filter(purpose=Link.Purpose.PASSWORD, user=user).delete()
    return _new_link(Link.Purpose.PASSWORD, user=user, created_by=actor.user)


def new_token(user: User) -> tuple[AuthToken, str]:
    """Return what is stored of a new API token, and the token; that cannot be recovered later."""
    throttling.NEW_TOKENS.count(user.pk)
    stored, token = AuthToken.objects.create(user)
    return stored, token


def valid_link(token: str) -> Link | None:
    """Find a link that is unused, in time, and that its maker could still make."""
    unused = Link.objects.filter(used=False, expires_at__gt=timezone.now())
    link = unused.filter(digest=_digest(token)).first()
    if link is None or (link.created_by and not link.created_by.is_active):
        return None
    maker = Actor(link.created_by)
    if link.purpose == Link.Purpose.SETUP:
        return link if _needs_setup() else None
    if link.user:
        return link if link.user.is_active and may_reset(maker, link.user) else None
    return link if maker.holds(Role.MANAGER, link.campaign_id) else None


def redeem(link: Link, user: User) -> None:
    """Use up a link for `user`, within the transaction that made or changed that user."""
    if not Link.objects.filter(pk=link.pk, used=False).update(used=True):
        raise Conflict("This link has just been used.")
    if link.purpose == Link.Purpose.SETUP:
        user.is_staff = user.is_superuser = True
        user.save()
    elif link.campaign:
        member = link.campaign.members.filter(user=user).first()
        member = member or Member(campaign=link.campaign, user=user, role=link.role)
        # An invitation never lowers a role.
        member.role = max(member.role, link.role, key=Role.values.index)
        history.save_as(link.created_by, member, "Invited")


@transaction.atomic
def set_role(actor: Actor, member: Member, role: str | None) -> None:
    """Change a member's role, or remove them with None. What they entered stays."""
    actor.require_held(Role.MANAGER, member.campaign_id)
    if role is not None and role not in Role.values:
        raise Invalid.of("role", f"“{role}” is none of {', '.join(Role.values)}.")
    managers = member.campaign.members.filter(role=Role.MANAGER).order_by("pk").select_for_update()
    if role != Role.MANAGER and list(managers) == [member]:
        raise Invalid.of("role", "A campaign keeps at least one manager. Name another first.")
    if role is None:
        vars(member)["_history_user"] = actor.user
        member.delete()
    else:
        member.role = role
        history.save_as(actor.user, member)
