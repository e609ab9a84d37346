"""Moving a campaign between installations, and tampering with its archive."""

import hashlib
import io
import json
import zipfile

from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from campaigns.archive.tables import all_models, history_of
from tests.campaigns.conftest import KEPT, empty_database
from tests.campaigns.office import Person

STATIONS = "code,east_m,north_m,height_m\nF1,0.1,1e-7,450.30000000000007\n"


def administrator():
    return Person("chief", is_superuser=True)


def fresh_installation():
    """Empty the database, and return its new administrator."""
    empty_database()
    return administrator()


def download(person, campaign):
    return person.page(f"/api/v1/campaigns/{campaign}/archive/").getvalue()


def send(person, archive, status=201):
    response = person.browser.post("/api/v1/archives/", {"file": SimpleUploadedFile("a", archive)})
    assert response.status_code == status, response.text
    return response.json()


def entries(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def contents(archive):
    """All that has to be equal in the archives of one campaign from two installations."""
    return {
        name: data if name.startswith("files/") else json.loads(data.replace(b" (archived)", b""))
        for name, data in entries(archive).items()
        if not name.startswith("manifest")
    }


def zipped(files):
    with zipfile.ZipFile(target := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    return target.getvalue()


def forged(archive, change, **facts):
    """Let `change` edit the tables, and make the checksums fit."""
    tables = contents(archive)
    change(tables)
    files = {
        name: rows
        if isinstance(rows, bytes)
        else ("[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n").encode()
        for name, rows in tables.items()
    }
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    old = json.loads(entries(archive)["manifest.json"])
    manifest = json.dumps(old | {"sha256": checksums} | facts).encode()
    seal = hashlib.sha256(manifest).hexdigest()
    return zipped(files | {"manifest.json": manifest, "manifest.sha256": seal})


def census():
    models = [m for model in all_models() for m in (model, history_of(model)) if m]
    return {m: m._base_manager.count() for m in [User, *models] if m._meta.db_table not in KEPT}
