"""Named values with their limits: parts of a convention, data of an instrument or calibration."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

Value = float | str
Values = Mapping[str, Value]


@dataclass(frozen=True)
class Parameter:
    """A number between two limits or, if it has `choices`, one of their keys."""

    name: str
    label: str
    unit: str = ""
    limits: tuple[float, float] = (-math.inf, math.inf)
    choices: Mapping[str, str] = field(default_factory=dict)
    required: bool = False
    hint: str = ""

    def clean(self, value: object) -> Value:
        """Return the value in its proper type, or raise ValueError with the cause."""
        if self.choices:
            if isinstance(value, str) and value in self.choices:
                return value
            raise ValueError(f"“{value}” is none of {', '.join(self.choices)}.")
        if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
            raise ValueError(f"“{value}” is not a finite number.")
        low, high = self.limits
        if not low <= value <= high:
            span = f"{low:.10g} to {high:.10g} {self.unit}".strip()
            raise ValueError(f"{value} is outside {span}. {self.hint}".strip())
        return float(value)


def clean_values(
    parameters: Iterable[Parameter], given: Mapping[str, object]
) -> tuple[dict[str, Value], dict[str, str]]:
    """Check values against their parameters; return the good ones and a message for each other."""
    by_name = {parameter.name: parameter for parameter in parameters}
    values: dict[str, Value] = {}
    errors = {
        name: f"Not known here. The names are {', '.join(by_name) or 'none'}."
        for name in given.keys() - by_name.keys()
    }
    for name, parameter in by_name.items():
        if given.get(name) in (None, ""):
            if parameter.required:
                errors[name] = "This value is needed."
            continue
        try:
            values[name] = parameter.clean(given[name])
        except ValueError as error:
            errors[name] = str(error)
    return values, errors
