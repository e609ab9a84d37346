"""Telling instruments of one code apart. Each campaign may keep its own “TS16”."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from uuid import UUID

from campaigns.models import Dependency, Instrument, staging


def _by_code(instruments: Iterable[Instrument]) -> Iterable[list[Instrument]]:
    groups = defaultdict(list)
    for instrument in sorted(instruments, key=lambda one: (one.created_at, one.pk)):
        groups[instrument.code].append(instrument)
    return groups.values()


def numbered(instruments: Iterable[Instrument]) -> dict[UUID, str]:
    """Return each one's code. Those that share it are counted by their age, as in “TS16 #2”."""
    return {
        one.pk: f"{one.code} #{number}" if len(group) > 1 else one.code
        for group in _by_code(instruments)
        for number, one in enumerate(group, 1)
    }


def _meant(group: list[Instrument], campaign: UUID | None) -> Instrument | None:
    """Of namesakes, a campaign means its own, or else the one it uses, or that nobody keeps."""
    if len(group) < 2:
        return next(iter(group), None)
    if own := [one for one in group if one.keeper_id == campaign]:
        return own[0]
    cited = Dependency.objects.filter(result__campaign=campaign, result__removed=False)
    used = [one for one in group if cited.filter(key=one.key).exists()]
    likely = used or [one for one in group if one.keeper_id is None]
    return likely[0] if len(likely) == 1 else None


class InstrumentNames:
    """What the files, downloads and pickers of a campaign call the installation's instruments."""

    def __init__(self, campaign: UUID | None) -> None:
        self.campaign = campaign
        # Those in the bin keep their numbers, so that an old download names the same instrument.
        with staging.with_bin():
            every = list(Instrument.objects.only("code", "keeper", "created_at", "bin_entry"))
        shown = set(Instrument.objects.values_list("pk", flat=True))
        self.names = {pk: name for pk, name in numbered(every).items() if pk in shown}
        self.ids = {name: pk for pk, name in self.names.items()}
        self.shared: set[str] = set()
        for group in _by_code(one for one in every if one.pk in shown):
            self.shared.update(one.code for one in group[1:])
            if meant := _meant(group, campaign):
                self.names[meant.pk], self.ids[meant.code] = meant.code, meant.pk

    def name(self, instrument: Instrument) -> str:
        return self.names.get(instrument.pk, instrument.code)

    def title(self, instrument: Instrument) -> str:
        name = self.name(instrument)
        words = [f"{instrument.name} ({name})" if instrument.name else name]
        if instrument.code in self.shared:
            words += [f"no. {instrument.serial_number}"] * bool(instrument.serial_number)
            if instrument.keeper_id:
                words.append(
                    "kept here" if instrument.keeper_id == self.campaign else "kept elsewhere"
                )
        return ", ".join(words + ["retired"] * instrument.retired)

    def options(
        self, instruments: Iterable[Instrument], chosen: Collection[str] | None
    ) -> list[tuple[UUID, str]]:
        """Return a picker's entries. A retired one shows if its id is `chosen`, or that is None."""
        return [
            (one.pk, self.title(one))
            for one in instruments
            if not one.retired or chosen is None or str(one.pk) in chosen
        ]
