import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from campaigns.models import File


def picture(kind="JPEG", colour="white"):
    Image.new("RGB", (40, 30), colour).save(content := io.BytesIO(), kind)
    return content.getvalue()


def add(person, protocol, content, status, name="sheet.jpg"):
    data = {"protocol": protocol["id"], "file": SimpleUploadedFile(name, content)}
    response = person.browser.post("/api/v1/photos/", data)
    assert response.status_code == status, response.text
    return response.json()


def test_a_photo_is_kept_once_as_sent_and_for_members_only(office):
    protocol, content = office.measure(), picture("PNG")
    photo = add(office.observer, protocol, content, 201, name="<b>.html")
    assert add(office.observer, protocol, content, 200) == photo
    for url in (f"{office.url}photos/{photo['id']}/", f"/api/v1/photos/{photo['id']}/file/"):
        shown = office.viewer.page(url)
        assert (shown["Content-Type"], shown.getvalue()) == ("image/png", content)
        office.stranger.page(url, 404)
    assert (
        "&lt;b&gt;.html"
        in office.viewer.page(f"{office.url}edm-observations/{protocol['id']}/").text
    )
    add(office.viewer, protocol, picture(), 403)
    add(office.stranger, protocol, picture(), 404)


def test_what_is_no_picture_is_refused_by_name(office):
    protocol = office.measure()
    for content in (b'<svg xmlns="http://www.w3.org/2000/svg"/>', picture()[:10], picture("TIFF")):
        assert (
            "“sheet.jpg” is no picture" in add(office.observer, protocol, content, 400)["file"][0]
        )
    assert "25 MB" in add(office.observer, protocol, picture() + bytes(25 * 2**20), 400)["file"][0]
    assert not File.objects.exists()


def test_approval_locks_the_photos(office):
    protocol = office.measure()
    first, second = (
        add(office.observer, protocol, picture("PNG", c), 201) for c in ("red", "blue")
    )
    office.reviewer.call("delete", f"photos/{first['id']}/", status=403)
    office.observer.call("delete", f"photos/{first['id']}/", status=204)
    office.approve(protocol)
    add(office.observer, protocol, picture(), 409)
    office.manager.call("delete", f"photos/{second['id']}/", status=409)
    assert [photo["id"] for photo in office.viewer.get("photos/")["results"]] == [second["id"]]
