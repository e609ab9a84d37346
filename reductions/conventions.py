"""Conventions: named choices of formulas and constants, made of each method's parts."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from reductions.parameters import Parameter, Value, Values

DEFAULT = "iag-1999"
SHIPPED = {
    "iag-1999": "IAG 1999 closed formula for light, Rüeger 2002 for microwaves",
    "ciddor-1999": "Ciddor and Hill 1999 for light, Rüeger 2002 for microwaves",
    "heerbrugg": "Deichl and Fischer, Basismessung Heerbrugg 1959, Teil IV",
    "munich-1958": "Kneißl and Sigl 1959, Munich base extension net",
}


@dataclass(frozen=True, kw_only=True)
class Part(Parameter):
    """A formula to pick or a constant to set. `shipped` lists who departs from the default."""

    default: Value
    shipped: Values = field(default_factory=dict)


@dataclass(frozen=True)
class Convention:
    """A shipped convention `base`, with some of its parts replaced by `changes`."""

    base: str = DEFAULT
    changes: Values = field(default_factory=dict)

    def value(self, part: Part) -> Value:
        return self.changes.get(part.name, part.shipped.get(self.base, part.default))

    def number(self, part: Part) -> float:
        return float(self.value(part))

    def choice(self, part: Part) -> str:
        return str(self.value(part))

    def values(self, parts: Iterable[Part]) -> dict[str, Value]:
        return {part.name: self.value(part) for part in parts}
