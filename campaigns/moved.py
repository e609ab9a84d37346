"""The names that modules had in earlier releases. Importing one gives today's module."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# A module that was split leads to its main part. One that became a package needs no line.
MOVED = {
    "campaigns.access": "campaigns.records.permissions",
    "campaigns.angles.centred": "campaigns.angles.evaluation.centred",
    "campaigns.angles.closures": "campaigns.angles.evaluation.closures",
    "campaigns.angles.combinations": "campaigns.angles.evaluation.combinations",
    "campaigns.angles.common": "campaigns.angles.evaluation.common",
    "campaigns.angles.levellings": "campaigns.angles.evaluation.levellings",
    "campaigns.angles.method": "campaigns.angles.registration",
    "campaigns.angles.screws": "campaigns.angles.evaluation.screws",
    "campaigns.angles.sets": "campaigns.angles.evaluation.direction_sets",
    "campaigns.bases.bar_comparisons": "campaigns.bases.evaluation.bar_comparisons",
    "campaigns.bases.bar_runs": "campaigns.bases.evaluation.bar_runs",
    "campaigns.bases.bases": "campaigns.bases.evaluation.bases",
    "campaigns.bases.budget": "reductions.bases.budget",
    "campaigns.bases.by_bars": "reductions.bases.by_bars",
    "campaigns.bases.by_wires": "reductions.bases.by_wires",
    "campaigns.bases.measured": "reductions.bases.measured",
    "campaigns.bases.method": "campaigns.bases.registration",
    "campaigns.bases.observed": "campaigns.bases.evaluation.network_input",
    "campaigns.bases.sections": "campaigns.bases.evaluation.sections",
    "campaigns.bases.wire_calibrations": "campaigns.bases.evaluation.wire_calibrations",
    "campaigns.broker": "campaigns.jobs.broker",
    "campaigns.bulk": "campaigns.models.bulk",
    "campaigns.calibration.field_tests": "campaigns.calibration.evaluation.field_tests",
    "campaigns.calibration.known_lengths": "campaigns.calibration.evaluation.known_lengths",
    "campaigns.calibration.lines": "campaigns.calibration.evaluation.lines",
    "campaigns.calibration.method": "campaigns.calibration.registration",
    "campaigns.calibration.pillars": "campaigns.calibration.evaluation.pillars",
    "campaigns.calibration.session": "campaigns.calibration.evaluation.session",
    "campaigns.catalogue": "campaigns.models.prefetch",
    "campaigns.certifying": "campaigns.records.publication",
    "campaigns.citing": "campaigns.evaluation.citations",
    "campaigns.display": "campaigns.documents.numbers",
    "campaigns.downloads": "campaigns.tables.downloads",
    "campaigns.edm.centrings": "campaigns.edm.evaluation.centrings",
    "campaigns.edm.long_range": "campaigns.edm.registration",
    "campaigns.edm.method": "campaigns.edm.registration",
    "campaigns.edm.observed": "campaigns.edm.evaluation.network_input",
    "campaigns.edm.raw_readings": "campaigns.edm.evaluation.raw_readings",
    "campaigns.edm.refractions": "campaigns.edm.evaluation.refractions",
    "campaigns.edm.soundings": "campaigns.edm.evaluation.soundings",
    "campaigns.edm.two_parts": "campaigns.edm.evaluation.two_parts",
    "campaigns.field": "campaigns.offline",
    "campaigns.field.delivering": "campaigns.offline.delivering",
    "campaigns.field.keeping": "campaigns.views.offline",
    "campaigns.field.limits": "campaigns.offline.limits",
    "campaigns.field.photos": "campaigns.offline.photos",
    "campaigns.field.remarks": "campaigns.offline.remarks",
    "campaigns.field.views": "campaigns.views.outbox",
    "campaigns.grids": "campaigns.models.grids",
    "campaigns.heights": "campaigns.evaluation.heights",
    "campaigns.history": "campaigns.records.history",
    "campaigns.interferometry.baselines": "campaigns.interferometry.evaluation.baselines",
    "campaigns.interferometry.evenings": "campaigns.interferometry.evaluation.evenings",
    "campaigns.interferometry.method": "campaigns.interferometry.registration",
    "campaigns.interferometry.setups": "campaigns.interferometry.evaluation.setups",
    "campaigns.interferometry.transfers": "campaigns.interferometry.evaluation.transfers",
    "campaigns.lettering": "campaigns.documents.glyphs",
    "campaigns.logs": "campaigns.evaluation.met_log",
    "campaigns.membership": "campaigns.accounts.membership",
    "campaigns.networks.adjusting": "campaigns.networks.evaluation.networks",
    "campaigns.networks.assembling": "campaigns.networks.evaluation.assembling",
    "campaigns.networks.clearances": "campaigns.networks.evaluation.clearances",
    "campaigns.networks.closures": "campaigns.networks.evaluation.closures",
    "campaigns.networks.combining": "campaigns.networks.evaluation.combining",
    "campaigns.networks.gathering": "campaigns.networks.evaluation.gathering",
    "campaigns.networks.given": "campaigns.networks.evaluation.given",
    "campaigns.networks.method": "campaigns.networks.registration",
    "campaigns.networks.planning": "campaigns.networks.evaluation.plans",
    "campaigns.networks.results": "campaigns.networks.evaluation.values",
    "campaigns.observed": "campaigns.evaluation.network_input",
    "campaigns.outdating": "campaigns.jobs.invalidation",
    "campaigns.overview": "campaigns.results.counts",
    "campaigns.paths": "campaigns.models.field_paths",
    "campaigns.pdf": "campaigns.documents.pdf",
    "campaigns.plots": "campaigns.documents.canvas",
    "campaigns.precedence": "campaigns.jobs.priority",
    "campaigns.reducing": "campaigns.results.store",
    "campaigns.repeats": "campaigns.results.repeats",
    "campaigns.resources": "campaigns.builtin",
    "campaigns.review": "campaigns.records.review",
    "campaigns.rows": "campaigns.tables.rows",
    "campaigns.saving": "campaigns.records.save",
    "campaigns.staging": "campaigns.models.staging",
    "campaigns.surveyed": "campaigns.importing.survey_context",
    "campaigns.table_statistics": "campaigns.jobs.analyze",
    "campaigns.throttling": "campaigns.accounts.throttling",
    "campaigns.tracing": "campaigns.results.traceability",
    "campaigns.trials": "campaigns.results.trials",
    "campaigns.trials.reducing": "campaigns.results.trials.compare",
    "campaigns.trials.running": "campaigns.results.trials.running",
    "campaigns.trials.summary": "campaigns.results.trials.summary",
    "campaigns.validation": "campaigns.records.validation",
    "campaigns.weather": "campaigns.evaluation.weather",
}


class MovedModules:
    """The finder and loader of the old names."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns what it then finds in sys.modules, so both names are one module.
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    # First in line, or a moved package's modules would be loaded again under their old names.
    sys.meta_path.insert(0, MovedModules())
