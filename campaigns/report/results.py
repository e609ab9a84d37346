"""A report's results of any method, its side means, warnings and exclusions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Count, F, Q, QuerySet
from django.utils.text import capfirst

from campaigns import registry
from campaigns.documents import MOST_ROWS, Block, Heading, Picture, Table, Text, cut_short
from campaigns.documents.numbers import decimals_for, figure_text, fixed
from campaigns.filters import OPEN_WARNINGS, with_results
from campaigns.models import Campaign, MetReading, Protocol, State
from campaigns.records.signed import name_as_approved
from campaigns.registry import Method
from campaigns.report.standing import SIGNABLE, fault_of, some_of, title_of
from campaigns.results.sides import Side, in_force

# For each method: how many heavy results are read, and how much is printed of single results.
MOST_HEAVY, MOST_DETAILED_ROWS, MOST_DETAILED, MOST_PLOTS = 10, 2000, 100, 4
DOWNLOAD = "The list of these protocols has all as a download."
# Protocols, and the old and new names of what has been renamed since their approval.
Printed = tuple[list[Any], set[tuple[str, str]]]


def _protocols(method: Method, campaign: Campaign) -> QuerySet[Any]:
    return method.model.objects.filter(campaign=campaign)


def first_of(method: Method, rows: QuerySet[Any], most: int = MOST_ROWS) -> Printed:
    """Fetch the first protocols in the order of measuring, without sorting their results."""
    order = (F("date").asc(nulls_last=True), "time", "label", "pk")
    most = min(most, MOST_HEAVY) if method.heavy else most
    ids = list(rows.order_by(*order).values_list("pk", flat=True)[:most])
    found = with_results(method.model.objects.all(), method.related).in_bulk(ids)
    protocols = [found[pk] for pk in ids]
    return protocols, name_as_approved(protocols, method.related)


def printed(method: Method, campaign: Campaign) -> Printed:
    return first_of(method, _protocols(method, campaign).filter(excluded=False))


def _table(method: Method, protocols: Sequence[Protocol]) -> Table:
    columns = [column for column in method.columns if not column.numeric]
    head, numeric = [column.title for column in columns], set()
    rows = [[str(column.text(protocol)) for column in columns] for protocol in protocols]
    values = [getattr(protocol.result.shown, "values", {}) for protocol in protocols]
    for figure in method.figures:
        if not any(isinstance(found.get(figure.key), str) for found in values):
            numeric.add(len(head))
        head.append(f"{figure.title} ({figure.unit})" if figure.unit else figure.title)
        for row, found in zip(rows, values, strict=True):
            value, uncertainty = figure_text(figure, found)
            row.append(f"{value} ± {uncertainty}" if uncertainty else value)
    faults = [fault_of(protocol) for protocol in protocols]
    return Table(
        [*head, "Standing"],
        [[*row, fault or "approved"] for row, fault in zip(rows, faults, strict=True)],
        frozenset(numeric),
        frozenset(place for place, fault in enumerate(faults) if fault),
    ).without_empty_columns()


def details(
    method: Method, protocols: Sequence[Protocol], campaign: Campaign, minor: bool | None
) -> Iterator[Block]:
    """Return the tables and plots of single results, for as long as there is room.

    `minor` chooses only the minor tables, or all else; None takes everything.
    """
    rows = detailed = plotted = without_tables = without_plots = 0
    for protocol in protocols:
        if (reduction := protocol.result.shown) is None or not reduction.complete:
            continue
        # Local coordinates are written in the campaign's unit.
        values = {"length_unit": campaign.length_unit, **reduction.values}
        listings = [t.shortened() for t in method.listings(values) if minor in (None, t.minor)]
        if listings and (rows >= MOST_DETAILED_ROWS or detailed >= MOST_DETAILED):
            listings, without_tables = [], without_tables + 1
        plots = [plot for plot in method.plots if reduction.values.get(plot.needs) and not minor]
        if plots and plotted >= MOST_PLOTS:
            plots, without_plots = [], without_plots + 1
        if not listings and not plots:
            continue
        yield Heading(f"{capfirst(method.name)}: {protocol}", 2 if minor else 3)
        if fault := fault_of(protocol):
            yield Text(fault, "alarm")
        if minor is False:
            yield from (Text(f"Warning: {w['message']}", "hint") for w in protocol.result.warnings)
        for listing in listings:
            yield from listing.blocks(4)
            yield from cut_short(
                len(listing.table.rows), listing.total, "The result's page has all."
            )
            rows += len(listing.table.rows)
        yield from (Picture(f"{p.title}: {protocol}", p.draw(values)) for p in plots)
        detailed, plotted = detailed + bool(listings), plotted + len(plots)
    for count, what in ((without_tables, "tables"), (without_plots, "plots")):
        if count:
            yield Text(f"Shortened: the {what} of {count} more results are on their pages.", "hint")


def summary(method: Method, printed: Printed, total: int) -> Iterator[Block]:
    protocols, renamed = printed
    if not protocols:
        return
    yield Heading(f"Results · {title_of(method)}")
    yield _table(method, protocols)
    yield from cut_short(len(protocols), total, DOWNLOAD)
    if renamed:
        pairs = "; ".join(f"{then} is now {now}" for then, now in sorted(renamed))
        yield Text(f"Names are those at the approval: {pairs}.", "hint")
    reasons = [
        [str(protocol), " ".join(problem["message"] for problem in shown.problems)]
        for protocol in protocols
        if (shown := protocol.result.shown) and shown.problems
    ]
    yield Table(["Incomplete", "Why"], reasons)


def side_means(campaign: Campaign, sides: Sequence[Side]) -> Iterator[Block]:
    if not sides:
        return
    yield Heading("Side means")
    yield Text(
        "Plain means of the results in force, without the excluded ones. The uncertainty is the "
        "larger of the error of the mean and the repeats' mean uncertainty.",
        "hint",
    )
    unready: dict[str, int] = {}
    for slug in {side.method for side in sides}:
        found = in_force(registry.methods[slug], campaign.pk).filter(excluded=False)
        unready.update(found.exclude(SIGNABLE).order_by().values_list("side").annotate(Count("pk")))
    rows, shown = [], sides[:MOST_ROWS]
    for side in shown:
        decimals = min(4, decimals_for(side.uncertainty_m, 3)) if side.uncertainty_m else 4
        lengths = (fixed(v, decimals) for v in (side.mean_m, side.scatter_m, side.uncertainty_m))
        standing = f"NOT READY ({unready[side.key]})" if side.key in unready else "approved"
        distance = f"{side.method_title}, {side.quantity_title}"
        rows.append([str(side), distance, str(side.count), *lengths, standing])
    head = ["Side", "Distance", "Repeats", "Mean (m)", "Scatter (m)", "Uncertainty (m)"]
    flagged = frozenset(place for place, side in enumerate(shown) if side.key in unready)
    yield Table([*head, "Standing"], rows, frozenset(range(2, 6)), flagged)
    yield from cut_short(len(rows), len(sides), "The Sides page has all.")


def warnings(campaign: Campaign, methods: Sequence[Method]) -> Iterator[list[Block]]:
    """Return the open warnings, and those on approved results, each as a section if it has any."""
    doubted = (
        Q(result__confirmation=None, result__approved__warning_count__gt=0)
        | Q(result__confirmation__warning_count__gt=0)
        | Q(result__doubt__isnull=False)
    )
    for title, condition in (
        ("Open warnings", OPEN_WARNINGS),
        ("Warnings on approved results", Q(state=State.APPROVED) & doubted),
    ):
        alike: dict[tuple[str, str], list[str]] = defaultdict(list)
        total = read = 0
        for method in methods:
            warned = _protocols(method, campaign).filter(condition)
            total += warned.count()
            for protocol in first_of(method, warned, MOST_ROWS - read)[0]:
                messages = " ".join(finding["message"] for finding in protocol.result.warnings)
                alike[title_of(method), messages or "Being reduced again."].append(str(protocol))
                read += 1
        if rows := [[kind, some_of(named), words] for (kind, words), named in alike.items()]:
            table = Table(["Kind", "Protocols", "Warnings"], rows)
            yield [Heading(title), table, *cut_short(read, total, DOWNLOAD)]


def exclusions(campaign: Campaign, methods: Sequence[Method]) -> Iterator[Block]:
    rows: list[list[str]] = []
    logged = MetReading.objects.filter(campaign=campaign, excluded=True, protocol=None)
    total = logged.count()
    for method in methods:
        excluded = _protocols(method, campaign).filter(excluded=True)
        total += excluded.count()
        for protocol in first_of(method, excluded, MOST_ROWS - len(rows))[0]:
            rows.append([title_of(method), str(protocol), protocol.when, protocol.exclusion_reason])
    for reading in logged.select_related("station")[: MOST_ROWS - len(rows)]:
        rows.append(["Met log", str(reading.station), reading.when, reading.exclusion_reason])
    if rows:
        yield Heading("Exclusions")
        yield Table(["Kind", "Measurement", "Date", "Reason"], rows)
        yield from cut_short(len(rows), total, DOWNLOAD)
