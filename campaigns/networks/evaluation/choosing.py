"""Which of a campaign's observations a network has chosen."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from campaigns.evaluation import Evaluation
from campaigns.models import Protocol
from campaigns.models.prefetch import Catalogue
from campaigns.networks import grids
from campaigns.networks.models import Network


class Choice:
    """A network's dates, and its rows of files, set-ups, instruments and stations."""

    def __init__(self, network: Network, catalogue: Catalogue) -> None:
        self.network, self.undated, self.met = network, set[UUID](), set[int]()
        self.rows: dict[int, dict[str, Any]] = {n: {} for n, r in enumerate(network.choice) if r}
        for path, cell, pk in grids.CHOICE.references(network.choice, ""):
            assert pk
            named = catalogue.get(cell.model, pk).set_up if cell.name == "set_up" else pk
            self.rows[int(path.split(".")[1])][cell.name] = named
        self.only = {number for number in self.rows if network.choice[number]["use"] == "only"}

    def _is_in_time(self, protocol: Protocol) -> bool:
        first, last, date = self.network.from_date, self.network.to_date, protocol.date
        if date is None and (first or last):
            self.undated.add(protocol.pk)
            return False
        return date is None or (first or date) <= date <= (last or date)

    def takes(self, protocol: Protocol, stations: Collection[UUID] | None) -> bool:
        """Tell if an observation between `stations` is taken or, without them, any may be."""
        if not self._is_in_time(protocol):
            return False
        fitting = set()
        for number, row in self.rows.items():
            own = {
                "file": protocol.upload_id,
                "set_up": getattr(protocol, "set_up", None),
                "instrument": getattr(protocol, "instrument_id", None),
            }
            if any(row.get(name, value) != value for name, value in own.items()):
                continue
            if "station" not in row or row["station"] in (stations or ()):
                fitting.add(number)
                self.met.add(number)
            elif stations is None and number in self.only:
                fitting.add(number)
        return fitting <= self.only and bool(fitting or not self.only)

    def report(self, evaluation: Evaluation) -> None:
        if self.undated:
            message = f"{len(self.undated)} of the protocols have no date, and are left out."
            evaluation.warn("undated", "from_date", message)
        for number in sorted(self.only - self.met):
            place = evaluation.at(f"choice.{number}", f"Choice of observations, row {number + 1}")
            place.warn("choice", "use", "no observation that the network may take fits it.")
