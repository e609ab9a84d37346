"""What campaigns share: instruments with their calibrations, and conventions."""

from uuid import UUID

from django.db.models import Max, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from campaigns import registry
from campaigns.forms.records import CalibrationForm, ConventionForm, InstrumentForm
from campaigns.models import (
    Calibration,
    CertifiedLength,
    DerivedConvention,
    Instrument,
    Role,
    staging,
)
from campaigns.models.convention import convention_named, convention_titles
from campaigns.records import history
from campaigns.tables import writing
from campaigns.tables.shared import instruments_table
from campaigns.views import bin
from campaigns.views.common import actor_of, form_page, page, posted
from reductions.conventions import Convention


@require_safe
def instrument_list(request: HttpRequest) -> HttpResponse:
    latest = Max("calibrations__valid_from", filter=Q(calibrations__withdrawn=False))
    every = Instrument.objects.annotate(calibrated=latest).order_by("retired", "kind", "code")
    own = {campaign.pk: campaign.name for campaign in actor_of(request).campaigns()}
    context = {
        "instruments": [
            (i, own.get(i.keeper_id, "another campaign") if i.keeper_id else "") for i in every
        ],
        "kinds": registry.instrument_kinds.values() if actor_of(request).contributes else (),
    }
    return page(request, "installation/instruments.html", None, context)


@require_safe
def instrument_download(request: HttpRequest, ending: str) -> HttpResponseBase:
    empty_columns = writing.keeps_empty(request)
    return writing.download(
        instruments_table(), Instrument.objects.all(), ending, "", empty_columns
    )


@require_safe
def instrument_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    with staging.with_bin():
        instrument, actor = get_object_or_404(Instrument, pk=pk), actor_of(request)
    if instrument.bin_entry_id:
        return bin.record_page(request, None, instrument, InstrumentForm)
    parameters = registry.instrument_kinds[instrument.kind].calibration
    calibrations = list(instrument.calibrations.select_related("created_by"))
    if instrument.has_parts and calibrations:
        # A column for every value of every part would hide the few that are filled.
        used = {name for calibration in calibrations for name in calibration.values}
        parameters = [p for p in parameters if p.name in used] or parameters
    context = {
        "instrument": instrument,
        "entered": list(InstrumentForm(actor, instrument).bound_sections()),
        "parameters": parameters,
        "calibrations": [
            (calibration, [calibration.values.get(parameter.name) for parameter in parameters])
            for calibration in calibrations
        ],
        "may_change": actor.keeps(instrument),
        "history": history.entries_of(instrument),
    }
    return page(request, "installation/instrument.html", None, context)


def new_instrument(request: HttpRequest, kind: str) -> HttpResponse:
    actor = actor_of(request)
    if kind not in registry.instrument_kinds:
        raise Http404
    own = [campaign for campaign in actor.roles if actor.has(Role.OBSERVER, campaign)]
    instrument = Instrument(kind=kind, keeper_id=own[0] if len(own) == 1 else None)
    actor.require_write(instrument, None)
    form = InstrumentForm(actor, instrument, posted(request))
    return form_page(request, form, None, {"title": "New instrument"})


def edit_instrument(request: HttpRequest, pk: UUID) -> HttpResponse:
    instrument, actor = get_object_or_404(Instrument, pk=pk), actor_of(request)
    actor.require_write(instrument, instrument)
    form = InstrumentForm(actor, instrument, posted(request))
    return form_page(request, form, None, {"title": f"Edit {instrument}"})


def calibrate(request: HttpRequest, instrument_id: UUID, pk: UUID | None = None) -> HttpResponse:
    instrument, actor = get_object_or_404(Instrument, pk=instrument_id), actor_of(request)
    calibration = (
        get_object_or_404(instrument.calibrations, pk=pk)
        if pk
        else Calibration(instrument=instrument)
    )
    actor.require_write(calibration, None)
    context = {
        "title": str(calibration) if pk else f"New calibration of {instrument}",
        "lead": "Results that depend on it are reduced again. Approved ones wait for a reviewer.",
        "history": history.entries_of(calibration),
    }
    return form_page(request, CalibrationForm(actor, calibration, posted(request)), None, context)


def _convention(name: str) -> Convention:
    if name not in convention_titles():
        raise Http404
    return convention_named(name)


@require_safe
def convention_list(request: HttpRequest) -> HttpResponse:
    context = {"conventions": convention_titles().items()}
    return page(request, "installation/conventions.html", None, context)


@require_safe
def convention_page(request: HttpRequest, name: str) -> HttpResponse:
    convention = _convention(name)
    rows = [
        (part, part.choices.get(convention.choice(part), convention.value(part)))
        for part in registry.parts.values()
    ]
    context = {
        "name": name,
        "title": convention_titles()[name],
        "convention": convention,
        "rows": rows,
        "may_derive": actor_of(request).contributes,
    }
    return page(request, "installation/convention.html", None, context)


def derive_convention(request: HttpRequest, name: str) -> HttpResponse:
    source, actor = _convention(name), actor_of(request)
    derived = DerivedConvention(base=source.base, changes=dict(source.changes))
    actor.require_write(derived, None)
    form = ConventionForm(actor, derived, posted(request))
    return form_page(request, form, None, {"title": f"Derive a convention from {name}"})


@require_safe
def length_list(request: HttpRequest) -> HttpResponse:
    lengths = CertifiedLength.objects.select_related("result__latest", "result__job")
    return page(request, "installation/lengths.html", None, {"lengths": lengths})


@require_safe
def length_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    length = get_object_or_404(CertifiedLength, pk=pk)
    context = {
        "length": length,
        "is_member": length.result
        and actor_of(request).has(Role.VIEWER, length.result.campaign_id),
        "history": history.entries_of(length),
    }
    return page(request, "installation/length.html", None, context)
