"""What the certificate of an approved calibration says."""

from collections.abc import Iterator

from django.contrib.auth.models import User

from campaigns import registry
from campaigns.calibration import plots
from campaigns.calibration.models import EdmCalibration, Procedure
from campaigns.calibration.sheets import sheets
from campaigns.documents import Block, Document, Heading, Picture, Table, Text, pdf
from campaigns.documents.numbers import figure_text
from campaigns.models import Reduction
from campaigns.records.signed import approvals, name_as_approved

TITLES: dict[str, str] = {
    Procedure.BASELINE: "Calibration certificate",
    Procedure.PILLARS: "Baseline certificate",
}


def _approval(protocol: EdmCalibration) -> str:
    """Name who put the approved reduction in force."""
    ((_, approver, at),) = approvals(EdmCalibration.objects.filter(pk=protocol.pk))
    user = User.objects.filter(pk=approver).first() if approver else None
    name = (user.get_full_name() or user.get_username()) if user else "the installation"
    return f"{name}, {at:%Y-%m-%d %H:%M} UTC"


def _facts(protocol: EdmCalibration, reduction: Reduction) -> Iterator[tuple[str, str]]:
    yield "Protocol", str(protocol)
    yield "Procedure", protocol.get_procedure_display()
    yield "Instrument", str(protocol.instrument)
    yield "Serial number", reduction.values["serial_number"]
    yield "Baseline or test line", protocol.site
    yield "Campaign", str(protocol.campaign)
    yield "Measured", protocol.when
    if protocol.reflector_constant_mm is not None:
        yield "Reflector constant", f"{protocol.reflector_constant_mm:g} mm, in the distances"
    if protocol.contains == "earlier":
        fate = "left in" if protocol.procedure == Procedure.SIMPLIFIED else "taken out"
        zero_point, scale = protocol.applied_zero_point_mm or 0, protocol.applied_scale_ppm or 0
        yield "Earlier calibration", f"{zero_point:g} mm and {scale:g} ppm, {fate}"
    for figure in registry.method_of(EdmCalibration).figures:
        value, uncertainty = figure_text(figure, reduction.values)
        spread = f" ± {uncertainty}" if uncertainty else ""
        yield figure.title, value and f"{value}{spread} {figure.unit}"
    yield "Approved by", _approval(protocol)


def certificate(protocol: EdmCalibration, reduction: Reduction) -> bytes:
    """Write the PDF of the approved reduction."""
    name_as_approved([protocol], ("instrument", "campaign"))
    blocks: list[Block] = [
        Table((), [fact for fact in _facts(protocol, reduction) if fact[1]]),
        Text("± and u are one standard uncertainty; U₉₅ covers 95 %.", "hint"),
    ]
    remarks = [finding["message"] for finding in reduction.warnings]
    if protocol.result.successor:
        remarks.insert(
            0, "Outdated: this result has been recomputed since, and its successor awaits review."
        )
    elif protocol.result.waiting:
        remarks.insert(0, "An input has changed since, and this result is being recomputed.")
    if remarks := [remark for remark in (*remarks, protocol.note) if remark]:
        blocks += [Heading("Remarks"), *map(Text, remarks)]
    for sheet in sheets(reduction.values):
        blocks += sheet.blocks()
    blocks += [Picture("Residuals", plots.residuals(reduction.values)), Heading("Depends on")]
    named = sorted(filter(None, reduction.sources.values()))
    blocks += [Text(f"{name}, version {version}", "hint") for name, version in named]
    footer = f"Feldbuch {reduction.program_version}, reduction {reduction.pk}"
    return pdf.written(Document(TITLES.get(protocol.procedure, "Test report"), footer, blocks))
