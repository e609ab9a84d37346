"""Who may see and change what."""

from collections.abc import Iterable
from typing import TypeVar
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Model, QuerySet

from campaigns.errors import Forbidden
from campaigns.models import Calibration, Campaign, CampaignRecord, Instrument, Member, Record, Role
from campaigns.records.outside import uses

Stored = TypeVar("Stored", bound=Model)
OVERRULING = "This exclusion is not an observer's. Ask a reviewer to undo it."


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
        self.roles: dict[UUID, str] = (
            dict(Member.objects.filter(user=user).values_list("campaign", "role")) if user else {}
        )

    def role(self, campaign: UUID | None) -> str | None:
        if self.unrestricted:
            return Role.MANAGER
        return self.roles.get(campaign) if campaign else None

    def has(self, needed: Role, campaign: UUID | None) -> bool:
        role = self.role(campaign)
        return role is not None and Role.values.index(role) >= Role.values.index(needed)

    def require(self, needed: Role, campaign: UUID | None) -> None:
        if not self.has(needed, campaign):
            role = self.role(campaign)
            held = f"you are its {role}" if role else "you are not a member"
            raise Forbidden(f"This takes the role of {needed} in the campaign, and {held}.")

    def visible(self, rows: QuerySet[Stored], path: str = "campaign") -> QuerySet[Stored]:
        """Keep the rows of this user's campaigns; `path` leads from a row to its campaign."""
        return rows if self.unrestricted else rows.filter(**{f"{path}__in": list(self.roles)})

    def campaigns(self) -> QuerySet[Campaign]:
        return self.visible(Campaign.objects.all(), "pk")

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
        return any(self.has(Role.OBSERVER if entered_it else Role.REVIEWER, c) for c in keepers)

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
        if old and old != new and not self.has(Role.MANAGER, old):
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
