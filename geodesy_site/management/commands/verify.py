"""`feldbuch verify`: reduce the examples by the ordinary path, and compare with the print."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command

from campaigns import registry
from campaigns.jobs import invalidation
from campaigns.management.output import ReportCommand
from campaigns.records.permissions import Actor
from geodesy_site.workers import embedded_workers


class Command(ReportCommand):
    help = "Reduce the examples from their raw readings, and compare with the published figures."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("example", nargs="?", choices=list(registry.examples))

    def handle(self, *args: Any, example: str | None, format: str, **options: Any) -> None:
        if not settings.SCRATCH:
            raise CommandError("Run this as `feldbuch verify`, which gives it a scratch database.")
        call_command("migrate", verbosity=0, interactive=False)
        rows, misses = [], 0
        with embedded_workers():
            for name in [example] if example else registry.examples:
                chosen = registry.examples[name]
                campaign = chosen.load(Actor(None))
                invalidation.wait_until_idle(600)
                comparisons = list(chosen.compare(campaign))
                within = sum(comparison.within for comparison in comparisons)
                misses += len(comparisons) - within
                self.say(f"{name}: {within} of {len(comparisons)} figures within tolerance.")
                self.say(f"  {chosen.credit}")
                rows += [{"example": name, **asdict(c), "within": c.within} for c in comparisons]
        self.report(rows, format, decimals=lambda row, key: row["decimals"], hide=("decimals",))
        if misses:
            raise CommandError(f"{misses} figures miss their tolerance.")
