"""Whether a campaign's results can be signed, and who approved them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Q

from campaigns import registry
from campaigns.documents import MOST_ROWS, Block, Box, Boxes, Heading, Table, Text, cut_short
from campaigns.filters import STATUSES
from campaigns.models import (
    Campaign,
    ImportState,
    Protocol,
    State,
    Status,
    Upload,
)
from campaigns.records import review, signed
from campaigns.registry import Method
from campaigns.results.counts import counts

STAMP = "DRAFT: NOT READY TO SIGN"
MOST_NAMED = 6
SIGNABLE = Q(state=State.APPROVED) & STATUSES[Status.CURRENT]
FAULTS = {
    "unapproved": "not approved",
    Status.OUTDATED.value: "outdated",
    Status.PENDING.value: "being reduced",
    Status.INCOMPLETE.value: "incomplete",
    Status.ERRORED.value: "program error",
}


def title_of(method: Method) -> str:
    return f"{method.group}: {method.title.lower()}"


def fault_of(protocol: Protocol) -> str:
    """Say what keeps a protocol's result from being signed; nothing if it can be."""
    faults = [] if protocol.locked else [FAULTS["unapproved"]]
    if (status := protocol.result.status) != Status.CURRENT:
        faults.append(FAULTS[status.value])
    return ", ".join(faults).upper()


def some_of(names: Sequence[str], total: int = 0) -> str:
    """Name the first few, and count the rest of them or of a `total`."""
    first = list(names[:MOST_NAMED])
    rest = (total or len(names)) - len(first)
    return "; ".join(first + [f"{rest} not named here"] * bool(rest))


def approver(user: User | None) -> str:
    return (user.get_full_name() or user.get_username()) if user else "the installation"


@dataclass(frozen=True)
class Standing:
    """The counts of the methods in use by their slugs, and of the imports under way."""

    counts: Mapping[str, Mapping[str, int]]
    imports: int

    @classmethod
    def of(cls, campaign: Campaign) -> "Standing":
        found = {}
        for slug, method in registry.methods.items():
            if method.model.objects.filter(campaign=campaign).exists():
                count = found[slug] = counts(method, campaign)
                count["unapproved"] = sum(count[state] for state in review.OPEN)
                count["counted"] = count["unapproved"] + count[State.APPROVED]
        storing = Upload.objects.filter(campaign=campaign, state=ImportState.STORING)
        return cls(found, storing.count())

    @property
    def methods(self) -> list[Method]:
        return [registry.methods[slug] for slug in self.counts]

    @property
    def hindrances(self) -> list[str]:
        sums: Counter[str] = Counter()
        for count in self.counts.values():
            sums.update(count)
        found = [f"{words}: {sums[key]}" for key, words in FAULTS.items() if sums[key]]
        found += [f"imports being stored: {self.imports}"] if self.imports else []
        return found if sums["counted"] else [*found, "there are no results"]

    def blocks(self) -> Iterator[Block]:
        if not self.counts:
            return
        yield Heading("Standing")
        rare = {**FAULTS, "excluded": "excluded"}
        columns = {"counted": "counted", "approved": "approved"}
        columns |= {k: rare[k] for k in rare if any(count[k] for count in self.counts.values())}
        rows = [
            [title_of(registry.methods[slug]), *(str(count[key]) for key in columns)]
            for slug, count in self.counts.items()
        ]
        faulty = (p for p, c in enumerate(self.counts.values()) if any(c[key] for key in FAULTS))
        head = ["Protocols", *map(str.capitalize, columns.values())]
        yield Table(head, rows, frozenset(range(1, len(head))), frozenset(faulty))
        yield Text("± is one standard uncertainty. Shaded rows are not ready to sign.", "hint")


def verdict(hindrances: list[str]) -> Text:
    if hindrances:
        return Text(f"Not ready to sign. {'; '.join(hindrances).capitalize()}.", "alarm")
    return Text("Every protocol that is not excluded is approved, and its result is current.")


def approvals(campaign: Campaign, standing: Standing, names: Mapping[UUID, str]) -> Iterator[Block]:
    """List approvals by minute and reviewer. `names` has the protocols that the report prints."""
    yield Heading("Sign-off")
    groups = defaultdict(list)
    for method in standing.methods:
        found = list(signed.approvals(method.model.objects.filter(campaign=campaign)))
        for pk, user, at in found:
            groups[at.replace(second=0, microsecond=0), user or 0, title_of(method)].append(pk)
        if (missing := standing.counts[method.slug]["approved"] - len(found)) > 0:
            yield Text(f"{title_of(method)}: the history lacks {missing} approvals.", "alarm")
    users = User.objects.in_bulk({user for _, user, _ in groups})
    rows = []
    for (at, pk_of_user, title), ids in sorted(groups.items())[:MOST_ROWS]:
        person = approver(users.get(pk_of_user))
        named = some_of(sorted(names[pk] for pk in ids if pk in names), len(ids))
        when = f"{at.astimezone(campaign.zone):%Y-%m-%d %H:%M %Z}"
        rows.append([when, person, title, str(len(ids)), named])
    head = ["When", "Approved by", "What", "Count", "Protocols"]
    yield Table(head, rows, frozenset({3})) if rows else Text("Nothing is approved.")
    yield from cut_short(len(rows), len(groups), "Each protocol's history has its approval.")


def signatures(hindrances: list[str]) -> Iterator[Block]:
    yield Heading("Signatures", 3)
    yield verdict(hindrances)
    roles = ("Draft compiled by", "Draft seen by") if hindrances else ("Compiled by", "Approved by")
    yield Boxes([Box(label) for role in roles for label in (role, "Place and date", "Signature")])
