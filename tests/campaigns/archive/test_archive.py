"""A campaign goes into an archive and comes out of it unchanged."""

import io
import json
import os
import threading
import uuid

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection, models

from campaigns import jobs, registry
from campaigns.archive import packing, tables
from campaigns.importing import uploads
from campaigns.jobs import invalidation
from campaigns.models import Campaign, Job, Member, Reduction, Result, Station, staging
from campaigns.records.permissions import Actor
from campaigns.records.save import save
from tests.campaigns.archive.archiving import (
    STATIONS,
    administrator,
    contents,
    download,
    entries,
    forged,
    fresh_installation,
    send,
)
from tests.campaigns.jobs.test_unsettled import disk_full
from tests.campaigns.office import Person, distance
from tests.campaigns.offline.test_photos import add as add_photo
from tests.campaigns.offline.test_photos import picture
from tests.campaigns.test_protocol_contract import COMPLETED_BY, SAMPLES
from tests.services.test_compose import POSTGRES
from tests.services.test_compose import database as scratch_postgres  # noqa: F401
from tests.support import environment, run

SHARED = ["instruments", "calibrations", "certified-lengths", "conventions"]
WITH_HISTORY = ["campaigns", "instruments", "calibrations", *registry.resources]


def test_every_model_travels_or_is_left_out_on_purpose():
    assert set(tables.all_models()) == {*tables.owners(), *tables.SHARED, *tables.LEFT_OUT}
    every = [*tables.owned(), *tables.shared()]
    assert len({table.entry for table in every}) == len(every)
    for table in every:
        for field, target in tables.links(table.model):
            serial = isinstance(target._meta.pk, models.AutoField)
            assert target is User or (target in tables.LEFT_OUT and field.null) or not serial, field
        for field in table.model._meta.fields:
            assert not isinstance(field, models.BinaryField | models.FileField), field
            assert not getattr(field, "auto_now", 0) + getattr(field, "auto_now_add", 0), field


def test_the_names_of_the_tables_stay():
    names = "campaigns files imports results reductions recipes dependencies doubts trials"
    stable = {*names.split(), "trial-rows", "photos", *SHARED, *registry.resources}
    assert stable <= {table.name for table in [*tables.owned(), *tables.shared()]}


def free_the_codes(office, number):
    """The samples were not made to share a campaign."""
    office.shelf = {"ts1": office.meter}
    for route in ("stations", "instruments"):
        for row in office.manager.get(f"{route}/", page_size=1000)["results"]:
            if row["code"] not in ("A", "B", "ts1") and "~" not in row["code"]:
                office.manager.edit(route, row, code=f"{row['code']}~{number}")


def fill(office, routes):
    """Fill the campaign with edited and approved protocols, an exclusion, a file and a trial."""
    office.manager.create("conventions", name="ours", base="ciddor-1999")
    office.manager.edit("campaigns", office.campaign, convention="ours")
    office.calibrate(office.meter, "2020-01-01", scale_ppm=0.1, scale_uncertainty_ppm=0.5)
    # Those first that gather other protocols, as not all samples go together.
    for number, route in enumerate(sorted(routes, key=lambda r: r not in ("bases", "networks"))):
        make = SAMPLES[route][0]
        protocol = office.observer.create(route, **make(office))
        if route in COMPLETED_BY:
            COMPLETED_BY[route](office, protocol)
        protocol = office.observer.edit(route, protocol, note="Säntis\n“=1”")
        office.approve(protocol, route)
        free_the_codes(office, number)
    stray = office.measure(displayed_distance=1000.3)
    add_photo(office.observer, stray, picture(), 201)
    office.observer.post(f"edm-observations/{stray['id']}/exclude/", {"comment": "Fog"})
    office.measure(displayed_distance=1000.29)
    office.upload("stations", STATIONS, name="../Säntis.csv")
    office.observer.post("trials/", {"campaign": office.id, "new_convention": "iag-1999"}, 201)
    invalidation.wait_until_idle(60)


def through_the_api(person):
    seen = {}
    for route in {*WITH_HISTORY, *SHARED, "reductions", "imports", "trials", "photos"}:
        listed = person.get(f"{route}/", page_size=1000)
        seen[route] = listed = listed["results"] if isinstance(listed, dict) else listed
        for row in listed:
            if route in WITH_HISTORY:
                seen[route, row["id"]] = history = person.get(f"{route}/{row['id']}/history/")
                for entry in history:
                    # PostgreSQL reorders the keys of JSON.
                    entry["changes"].sort(key=lambda change: change["field"])
            elif route in ("reductions", "imports", "trials"):
                seen[route, row["id"]] = person.get(f"{route}/{row['id']}/")
    return {k: json.loads(json.dumps(v).replace(" (archived)", "")) for k, v in seen.items()}


def standing():
    return set(Result.objects.values_list("pk", "latest", "approved", "job"))


@pytest.mark.slow
def test_a_campaign_of_every_method_survives_unchanged(office):
    fill(office, registry.methods)
    before, archive = through_the_api(administrator()), download(office.viewer, office.id)
    assert all(
        before[route] for route in [*registry.methods, *SHARED, "imports", "trials", "photos"]
    )
    assert {r.status for r in Result.objects.exclude(approved=None)} == {"current", "outdated"}
    chief = fresh_installation()
    assert send(chief, archive) == {"campaign": office.id, "name": "Valley", "notices": []}
    assert not Job.objects.exists()
    assert through_the_api(chief) == before
    assert contents(download(chief, office.id)) == contents(archive)
    assert chief.page(f"/api/v1/imports/{office.imported['id']}/file/").getvalue() == (
        STATIONS.encode()
    )
    arrived = standing()
    jobs.reduce_again([pk for pk, *_ in arrived])
    invalidation.wait_until_idle(60)
    assert standing() == arrived


@pytest.mark.services
@pytest.mark.skipif(not POSTGRES, reason="FELDBUCH_TEST_POSTGRES is not set")
def test_to_postgresql_and_back(office, scratch_postgres, tmp_path):  # noqa: F811
    fill(office, ["edm-observations", "networks", "mark-transfers"])
    before = through_the_api(administrator())
    call_command("archive", "Valley", there := tmp_path / "there.zip")
    back = tmp_path / "back.zip"
    env = environment(tmp_path, DATABASE_URL=scratch_postgres)
    for command in (["migrate"], ["unarchive", there], ["archive", office.id, back]):
        done = run(*command, env=env)
        assert done.returncode == 0, done.stderr
    assert contents(back.read_bytes()) == contents(there.read_bytes())
    chief = fresh_installation()
    call_command("unarchive", back, user="chief", stdout=io.StringIO())
    assert through_the_api(chief) == before


def test_people_travel_as_names_and_get_no_rights(office):
    User.objects.update(email="someone@example.org")
    protocol = office.approve(office.measure())
    archive = download(office.viewer, office.id)
    text = b"".join(entries(archive).values())
    assert b"example.org" not in text
    assert office.observer.user.password.encode() not in text
    chief, namesake = fresh_installation(), Person("observer")
    send(chief, archive)
    namesake.get(f"edm-observations/{protocol['id']}/", 404)
    assert [(m.user, m.role) for m in Member.objects.all()] == [(chief.user, "manager")]
    stand_in = User.objects.get(username="observer (archived)")
    assert (stand_in.is_active, stand_in.has_usable_password()) == (False, False)
    assert registry.methods["edm-observations"].model.objects.get().authors == [stand_in.pk]
    history = chief.get(f"edm-observations/{protocol['id']}/history/")
    assert history[0]["user"] == "reviewer (archived)"


def test_members_download_and_administrators_import(office):
    office.stranger.page(f"/api/v1/campaigns/{office.id}/archive/", 404)
    office.stranger.page(f"{office.url}archive/", 404)
    assert f"{office.url}archive/" in office.viewer.page(office.url).text
    archive = office.viewer.page(f"{office.url}archive/").getvalue()
    send(office.manager, archive, 403)
    office.manager.page(page := "/campaigns/import-archive/", 403)
    chief = fresh_installation()
    for words in ("is imported", "already here"):
        assert words in chief.fill(page, {"file": SimpleUploadedFile("a.zip", archive)}).text


def test_what_was_owed_is_reduced_after_the_import(office):
    protocol = office.approve(office.measure())
    invalidation.wait_until_idle(60)
    with disk_full():
        office.manager.edit("stations", office.b, height_m=480)
        archive = download(office.viewer, office.id)
    send(chief := fresh_installation(), archive)
    invalidation.wait_until_idle(60)
    arrived = chief.get(f"edm-observations/{protocol['id']}/")
    assert (arrived["result"]["status"], distance(arrived)) == ("outdated", distance(protocol))


def test_a_queued_result_is_queued_again(office, held):
    protocol = office.observer.create("edm-observations", **office.line())
    archive = download(office.viewer, office.id)
    assert contents(archive)["pending.json"] == [{"reduce": protocol["id"]}]
    Job.objects.update(state="done")
    held.undo()
    send(fresh_installation(), archive)
    invalidation.wait_until_idle(60)
    assert Reduction.objects.get().complete


def test_an_import_that_is_not_stored_stays_behind(office):
    office.measure()
    before, campaign = contents(download(office.viewer, office.id)), Campaign.objects.get()
    office.upload("stations", STATIONS, store=False)
    upload = uploads.keep(Actor(None), campaign, "long.csv", io.BytesIO(b"x"), "storing")
    line = registry.methods["edm-observations"].model(
        campaign=campaign, from_station_id=uuid.UUID(office.a["id"])
    )
    with staging.staging(upload.pk):
        line.to_station = save(Actor(None), Station(campaign=campaign, code="H")).record
        save(Actor(None), line)
    assert Result.objects.count() == 2
    assert contents(download(office.viewer, office.id)) == before


def test_an_edit_during_the_export_neither_waits_nor_shows(office, monkeypatch):
    before, owned = contents(download(office.viewer, office.id)), packing.Packer.owned

    def edit():
        Station.objects.update(name="Changed")
        connection.close()

    def interrupted(packer, table):
        if table.model is Campaign:
            (editor := threading.Thread(target=edit)).start()
            editor.join()
        return owned(packer, table)

    monkeypatch.setattr(packing.Packer, "owned", interrupted)
    assert contents(download(office.viewer, office.id)) == before
    assert Station.objects.filter(name="Changed").count() == 2


def test_a_field_that_an_old_archive_lacks_takes_its_default(office):
    archive = download(office.viewer, office.id)
    old = forged(archive, lambda t: t["tables/campaigns.json"][0].pop("angle_unit"))
    send(fresh_installation(), old)
    assert Campaign.objects.get().angle_unit == "gon"


def test_the_commands_name_what_is_wrong(office, tmp_path):
    for arguments, words in [
        (["archive", "Hill", tmp_path / "a.zip"], "No campaign"),
        (["archive", "Valley", tmp_path / "no" / "a.zip"], "No such file"),
        (["unarchive", os.devnull], "no ZIP"),
        (["unarchive", os.devnull, "--user", "nobody"], "no active user"),
    ]:
        with pytest.raises(CommandError, match=words):
            call_command(*arguments)
