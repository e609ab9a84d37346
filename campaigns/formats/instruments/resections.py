"""Formats in which a resection's shots come before the record that names their station."""

import re
from dataclasses import replace

from campaigns.formats.instruments import missing
from campaigns.formats.instruments.reader import LineReader
from campaigns.formats.instruments.survey import Length, Setup
from campaigns.formats.lines import named


class ResectingReader(LineReader):
    # The line on which the present resection began, and the station before it.
    resection = 0
    _left: str | None = None

    def _attempts(self) -> list[Setup]:
        return [s for s in self.survey.setups if s.line >= self.resection and s.station is None]

    def _withdraw_attempts(self) -> None:
        for setup in self._attempts():
            setup.shots = [replace(shot, withdrawn=True) for shot in setup.shots]

    def begin_resection(self) -> None:
        """Open a set-up with no station. An attempt that gave none is withdrawn."""
        if self.resection:
            self._withdraw_attempts()
        else:
            self.resection, self._left = self.line, self.setup.station if self.setup else None
        self.begin(None)

    def _is_result(self, station: str) -> bool:
        """A point that was known before, and is not stored again, is the next set-up instead."""
        records = self.origins.records[station]
        is_new = not records and station not in self.origins.sighted
        return is_new or station == self._left or any(p.line > self.resection for p in records)

    def end_resection(self, station: str, height: Length | None = None) -> None:
        """Give the waiting shots their station. Otherwise they stay without one."""
        if not self.resection:
            return
        setups = self._attempts()
        shots = [shot for setup in setups for shot in setup.shots]
        is_target = any(shot.target == station for shot in shots)
        if shots and station and not is_target and self._is_result(station):
            self._name(setups, station, height)
            where = named({shot.line for shot in shots})
            self.warn(f"The resection on {where} is taken to be from station {station}.")
        self.resection = 0

    def _name(self, setups: list[Setup], station: str, height: Length | None) -> None:
        for setup in setups:
            setup.station, setup.instrument_height = station, setup.instrument_height or height
            setup.shots = [
                replace(shot, instrument_height=shot.instrument_height or height)
                for shot in setup.shots
            ]
        self.origins.occupied.add(station)
        self.mark_computed(station, self.resection)

    def mark_computed(self, name: str, after: int) -> None:
        for points in (self.survey.points, self.origins.records[name]):
            points[:] = [
                replace(p, computed=True) if p.name == name and p.line > after else p
                for p in points
            ]

    def occupy(self, station: str) -> None:
        if station and self.resection:
            self.end_resection(station)
            self.begin(station)
        super().occupy(station)

    def forget(self, given: set[str]) -> None:
        if self.resection and re.search("start of resection", self.lines[self.line - 1], re.I):
            self._withdraw_attempts()
        if missing.STATION in given and self.resection:
            for setup in self._attempts():
                self.missing.add_setup(self.line, setup)
            self.resection = 0
        elif missing.INSTRUMENT_HEIGHT in given and self.resection:
            for shot in (shot for setup in self._attempts() for shot in setup.shots):
                if shot.instrument_height is None:
                    self.missing.add(self.line, missing.INSTRUMENT_HEIGHT, shot.line)
        super().forget(given)
