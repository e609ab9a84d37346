"""Write this version's database and archive into tests/compatibility/, for later ones to open.

Run once for a release that changes what is stored:

    python3 manage.py test tests/campaigns/freeze.py
"""

import json
import lzma

from django.db import connection

from campaigns import registry
from reductions import __version__
from tests.campaigns.archive.archiving import administrator, download
from tests.campaigns.archive.test_archive import SHARED, WITH_HISTORY, fill
from tests.support import ROOT

FOLDER = ROOT / "tests" / "compatibility" / __version__.rpartition(".")[0]


def answers(person):
    found = {}
    for route in sorted({*WITH_HISTORY, *SHARED, "imports", "trials", "photos", "members"}):
        listed = person.get(f"{route}/", page_size=1000)
        for row in listed["results"] if isinstance(listed, dict) else listed:
            url = f"{route}/{row.get('id') or row['name']}/"
            urls = [url, f"{url}history/"] if route in WITH_HISTORY else [url]
            if route in registry.methods:
                urls.append(f"reductions/{row['result']['reduction']}/")
            found |= {url: person.get(url) for url in urls}
    return found


def test_freeze(office, tmp_path):
    assert not (FOLDER / "campaign.zip").exists(), "What is released is never written again."
    fill(office, registry.methods)
    FOLDER.mkdir(exist_ok=True)
    text = json.dumps(answers(administrator()), indent=1)
    (FOLDER / "answers.json.xz").write_bytes(lzma.compress(text.encode()))
    (FOLDER / "campaign.zip").write_bytes(download(office.viewer, office.id))
    connection.cursor().execute("VACUUM INTO %s", [str(copy := tmp_path / "copy")])
    (FOLDER / "feldbuch.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))
