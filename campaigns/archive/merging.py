"""Joining what an archive cites with what the installation has. Nothing local is overwritten."""

from itertools import count
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Q

from campaigns import registry
from campaigns.archive import tables
from campaigns.archive.tables import SHARED, Kind
from campaigns.errors import Conflict
from campaigns.jobs import invalidation
from campaigns.models import Calibration, DerivedConvention, Instrument, Result
from campaigns.models.bulk import batches
from campaigns.records import history

CURE = "Nothing was imported. Make the two agree, or import into another installation."
# By these a published record leads to the protocol behind it.
ORIGIN = ("result_id", "reduction_id")


class Merger:
    def __init__(self, campaign: UUID, user: User | None) -> None:
        self.campaign, self.user = campaign, user
        self.notices: list[str] = []
        # Results of the imported campaign that meet other calibrations here.
        self.unsettled: set[UUID] = set()
        self.renamed: list[Instrument] = []

    def merge(self, model: Kind, records: list[Any]) -> set[Any]:
        """Store those records that are new here, and return their ids."""
        added = set()
        for record in records:
            key = {"name": record.name} if model is DerivedConvention else {"pk": record.pk}
            if (local := model._default_manager.filter(**key).first()) is not None:
                self._match(record, local)
                continue
            if isinstance(record, Instrument):
                self._free_code(record, {other.code for other in records})
            elif isinstance(record, Calibration):
                self._make_room(record)
            model._base_manager.bulk_create([record])
            added.add(record.pk)
        return added

    def _match(self, record: Any, local: Any) -> None:
        what = f"{local._meta.verbose_name} “{local}”"
        for name in SHARED[type(record)]:
            theirs, ours = getattr(record, name), getattr(local, name)
            if theirs != ours:
                raise Conflict(
                    f"The {what} differs in {name}: the archive has {theirs}, and this "
                    f"installation has {ours}. {CURE}"
                )
        # A frozen copy that came with another campaign is joined to its protocol.
        if origin := {name: pk for name in ORIGIN if (pk := getattr(record, name, None))}:
            if local.result_id:
                raise Conflict(f"The {what} comes from another campaign here. {CURE}")
            type(local).objects.filter(pk=local.pk).update(**origin)

    def _free_code(self, instrument: Instrument, coming: set[str]) -> None:
        """Two of one code and keeper are kept apart: results name theirs by its id."""
        taken = Instrument._base_manager.filter(keeper=instrument.keeper_id, bin_entry=None)
        old = instrument.code
        if not instrument.bin_entry_id and taken.filter(code=old).exists():
            codes = (f"{old[:54]}-{number}" for number in count(2))
            instrument.code = next(
                code for code in codes if code not in coming and not taken.filter(code=code)
            )
            self.renamed.append(instrument)
            self.notices.append(
                f"Another instrument here has the code “{old}”. "
                f"The archive's is now “{instrument.code}”."
            )

    def _make_room(self, calibration: Calibration) -> None:
        """Refuse a calibration that would take over in a result of another campaign."""
        if calibration.withdrawn:
            return
        instrument, start = calibration.instrument, calibration.valid_from
        if instrument.calibrations.filter(valid_from=start, withdrawn=False).exists():
            raise Conflict(f"{instrument} has another calibration from {start} here. {CURE}")
        keys = list(calibration.touches(None))
        others = Result.objects.exclude(campaign=self.campaign)
        undated = invalidation.dependents([instrument.calibrations_key])
        concerned = False
        for some in batches(sorted(invalidation.dependents(keys))):
            for slug in set(others.filter(pk__in=some).values_list("method", flat=True)):
                concerned = True
                reached = Q(date=None) | Q(date__gte=start) | Q(pk__in=undated.intersection(some))
                protocols = registry.methods[slug].model.objects.exclude(campaign=self.campaign)
                if hit := protocols.filter(reached, pk__in=some, bin_entry=None).first():
                    raise Conflict(
                        f"The archive's calibration of {instrument} from {start} would change "
                        f"results of the campaign “{hit.campaign}”. {CURE}"
                    )
        if concerned:
            invalidation.touch((calibration, key) for key in keys)

    def finish(self, instruments: set[UUID], calibrations: set[UUID]) -> None:
        """Note the new codes, and find the results that calibrations made here may concern."""
        for instrument in self.renamed:
            history.save_as(self.user, instrument, "Its code was taken when it was imported")
        local = Calibration.objects.filter(instrument__in=instruments, withdrawn=False)
        own = tables.rows_of(Result, self.campaign)
        for calibration in local.exclude(pk__in=calibrations):
            users = sorted(invalidation.dependents(list(calibration.touches(None))))
            found = {result.pk for some in batches(users) for result in own.filter(pk__in=some)}
            if found:
                self.unsettled |= found
                self.notices.append(
                    f"{calibration.instrument} has a calibration from {calibration.valid_from} "
                    "here that the archive lacks. The results that it may concern are reduced "
                    "again; an approved one that changes shows as outdated."
                )
