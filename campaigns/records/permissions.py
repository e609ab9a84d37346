"""Who may see and change what."""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeVar
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Model, QuerySet

from campaigns.errors import Forbidden
from campaigns.models import (
    Calibration,
    Campaign,
    CampaignRecord,
    CampaignState,
    Instrument,
    Member,
    Record,
    Role,
)
from campaigns.records.outside import uses

Stored = TypeVar("Stored", bound=Model)
OVERRULING = "This exclusion is not an observer's. Ask a reviewer to undo it."
CLOSED = "The campaign is closed. A manager can reopen it on its overview."


def _left_behind(instrument: Instrument) -> list[UUID]:
    """Return the campaigns that use an instrument, and that whoever entered it has left."""
    once, still = (
        set(
            rows.filter(user=instrument.created_by_id)
            .exclude(role=Role.VIEWER)
            .values_list("campaign", flat=True)
        )
        for rows in (Member.history, Member.objects)
    )
    return [campaign for campaign in once - still if uses(campaign, instrument)]


class Actor:
    """A user with their roles, which are read once. Without a user it is Feldbuch itself."""

    def __init__(self, user: User | None) -> None:
        self.user = user
        self.unrestricted = user is None or user.is_superuser
        own = Member.objects.filter(user=user) if user else Member.objects.none()
        self._memberships = list(own.order_by().values_list("campaign", "role", "campaign__state"))
        self.roles: dict[UUID, str] = {campaign: role for campaign, role, _ in self._memberships}

    @cached_property
    def _states(self) -> dict[UUID | None, str]:
        """The states of the user's campaigns, at least of those that are not open."""
        if self.user and self.unrestricted:
            return dict(
                Campaign.objects.exclude(state=CampaignState.OPEN).values_list("pk", "state")
            )
        return {campaign: state for campaign, _, state in self._memberships}

    def role(self, campaign: UUID | None) -> str | None:
        if self.unrestricted:
            return Role.MANAGER
        return self.roles.get(campaign) if campaign else None

    def holds(self, needed: Role, campaign: UUID | None) -> bool:
        """Return whether the user has the role, though the campaign be closed or removed."""
        role = self.role(campaign)
        return role is not None and Role.values.index(role) >= Role.values.index(needed)

    def has(self, needed: Role, campaign: UUID | None) -> bool:
        """Return whether the user may act in the role. In a closed campaign, all only view."""
        state = self._states.get(campaign, CampaignState.OPEN)
        views = state == CampaignState.CLOSED and needed == Role.VIEWER
        return (state == CampaignState.OPEN or views) and self.holds(needed, campaign)

    def require_held(self, needed: Role, campaign: UUID | None) -> None:
        if not self.holds(needed, campaign):
            role = self.role(campaign)
            held = f"you are its {role}" if role else "you are not a member"
            raise Forbidden(f"This takes the role of {needed} in the campaign, and {held}.")

    def require(self, needed: Role, campaign: UUID | None) -> None:
        self.require_held(needed, campaign)
        if not self.has(needed, campaign):
            removed = "The campaign is removed. A manager can restore it in the list of campaigns."
            raise Forbidden(CLOSED if self.has(Role.VIEWER, campaign) else removed)

    def visible(self, rows: QuerySet[Stored], path: str = "campaign") -> QuerySet[Stored]:
        """Keep the rows of this user's campaigns; `path` leads from a row to its campaign."""
        removed = {pk for pk, state in self._states.items() if state == CampaignState.REMOVED}
        if self.unrestricted:
            return rows.exclude(**{f"{path}__in": removed}) if removed else rows
        return rows.filter(**{f"{path}__in": self.roles.keys() - removed})

    def campaigns(self) -> QuerySet[Campaign]:
        return self.visible(Campaign.objects.all(), "pk")

    def removed_campaigns(self) -> QuerySet[Campaign]:
        """Return those that the user may restore."""
        rows = Campaign.objects.filter(state=CampaignState.REMOVED)
        managed = [campaign for campaign, role in self.roles.items() if role == Role.MANAGER]
        return rows if self.unrestricted else rows.filter(pk__in=managed)

    def may_see(self, record: Record) -> bool:
        if isinstance(record, Campaign):
            return self.has(Role.VIEWER, record.pk)
        return not isinstance(record, CampaignRecord) or self.has(Role.VIEWER, record.campaign_id)

    @property
    def contributes(self) -> bool:
        """Whether the user may add to what the installation shares."""
        return self.unrestricted or any(role != Role.VIEWER for role in self.roles.values())

    def keeps(self, instrument: Instrument) -> bool:
        entered_it = self.user is not None and instrument.created_by_id == self.user.pk
        keepers = [instrument.keeper_id] if instrument.keeper_id else _left_behind(instrument)
        if not keepers:
            return self.unrestricted or (entered_it and self.contributes)
        # Whoever has left the campaign that keeps it no longer counts for having entered it.
        return any(self.holds(Role.OBSERVER if entered_it else Role.REVIEWER, c) for c in keepers)

    def may_overrule(self, users: Iterable[int | None], campaign: UUID) -> bool:
        """Return whether the user may undo their exclusions. An observer undoes only observers'."""
        observers = Member.objects.filter(
            campaign=campaign, role=Role.OBSERVER, user__is_superuser=False
        )
        return self.has(Role.REVIEWER, campaign) or all(
            observers.filter(user=user).exists() for user in users
        )

    def require_write(self, record: Record, stored: Record | None) -> None:
        """Refuse unless the user may create `record`, or change `stored` into it."""
        subject = stored or record
        if isinstance(subject, CampaignRecord):
            self.require(Role.OBSERVER, subject.campaign_id)
            if stored and not self.may_overrule(record.overruled(stored), subject.campaign_id):
                raise Forbidden(OVERRULING)
        elif isinstance(subject, Campaign):
            if stored:
                self.require(Role.MANAGER, subject.pk)
        elif isinstance(subject, Calibration):
            instrument = Instrument.objects.filter(pk=subject.instrument_id).first()
            self._require_keeping(instrument)
        elif isinstance(stored, Instrument):
            self._require_keeping(stored)
        elif not self.contributes:
            raise Forbidden("This takes the role of observer in at least one campaign.")
        if isinstance(record, Instrument):
            self._require_handing_over(getattr(stored, "keeper_id", None), record.keeper_id)

    def _require_handing_over(self, old: UUID | None, new: UUID | None) -> None:
        if old and old != new and not self.holds(Role.MANAGER, old):
            raise Forbidden(
                "Only a manager of the campaign that keeps an instrument gives it away."
            )
        if new and old != new:
            self.require(Role.OBSERVER, new)

    def _require_keeping(self, instrument: Instrument | None) -> None:
        if instrument and not self.keeps(instrument):
            raise Forbidden(
                f"{instrument} is changed and calibrated by whoever entered it, by the reviewers "
                "and managers of the campaign that keeps it, or by an administrator."
            )
