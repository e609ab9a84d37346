"""A campaign of its own on the running server, and a crew's phone."""

from uuid import uuid4

from tests.campaigns.office import TOTAL_STATION

PASSWORD = "seven stations, nineteen sides"
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


def sign_up(page, link, name):
    page.goto(link)
    page.get_by_label("Username").fill(name)
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)
    page.get_by_role("button", name="Create the account").click()


def confirm(page, name):
    """Press a button that asks first, and say yes."""
    page.locator("main").get_by_role("button", name=name, exact=True).click()
    with page.expect_navigation():
        page.get_by_role("dialog").get_by_role("button", name=name, exact=True).click()


class Survey:
    """The office's view, straight at the server."""

    def __init__(self, chief):
        self.page = chief
        self.id = self.call("campaigns/", name=f"Summit {uuid4().hex[:6]}", latitude_deg=47)["id"]
        self.url = f"/campaigns/{self.id}/"
        for code, height in (("Peak", 2502), ("Mill", 450)):
            self.call("stations/", campaign=self.id, code=code, height_m=height)
        self.meter = f"ts-{self.id[:6]}"
        self.call("instruments/", kind="edm", code=self.meter, specification=TOTAL_STATION)

    def call(self, route, method="POST", **data):
        token = next(c["value"] for c in self.page.context.cookies() if c["name"] == "csrftoken")
        options = {"method": method, "data": data, "headers": {"X-CSRFToken": token}}
        response = self.page.request.fetch(f"/api/v1/{route}", **options)
        assert response.ok, response.text()
        return response.json()

    def stored(self, route="met-readings"):
        return self.page.request.get(f"/api/v1/{route}/?campaign={self.id}").json()["results"]

    def pressures(self):
        return sorted(reading["pressure"] for reading in self.stored())

    def invitation(self):
        link = self.call(f"campaigns/{self.id}/invitations/", role="observer")["url"]
        return link[link.index("/link/") :]


class Phone:
    def __init__(self, page, survey, relay):
        self.page, self.survey, self.relay = page, survey, relay
        self.name = f"crew-{uuid4().hex[:6]}"

    def join(self):
        sign_up(self.page, self.survey.invitation(), self.name)
        return self

    def sign_in(self, name=None):
        self.page.goto("/sign-in/")
        self.page.get_by_label("Username").fill(name or self.name)
        self.page.get_by_label("Password").fill(PASSWORD)
        self.page.get_by_role("button", name="Sign in").click()
        self.page.get_by_role("button", name="Sign out").wait_for()

    def open_campaign(self):
        self.page.goto(self.survey.url)
        self.page.get_by_text("This device keeps the entry forms").wait_for()
        return self

    def offline(self, is_offline=True):
        """Both tell the browser so and cut the way, which the service worker shares."""
        self.relay.mode = "cut" if is_offline else "open"
        self.page.context.set_offline(is_offline)

    def ready(self):
        self.page.locator("form[data-ready]").wait_for()

    def form(self, route="met-readings"):
        self.page.goto(f"{self.survey.url}{route}/new/")
        self.ready()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).first

    def type(self, **texts):
        for label, text in texts.items():
            field = self.field(label.replace("_", " ").capitalize())
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=text)
            else:
                field.fill(text)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def sees(self, text):
        self.page.get_by_text(text).locator("visible=true").first.wait_for()

    def to_outbox(self, pressure, **more):
        self.type(station="Peak", time="10:00", pressure=pressure, dry_bulb="5", **more)
        before = int(self.page.locator("#outbox-count").inner_text().split()[1])
        self.press("Save")
        self.counts(f"Outbox {before + 1}")
        self.page.wait_for_function("() => !location.hash")

    def counts(self, text):
        self.page.get_by_role("button", name=text, exact=True).wait_for()

    def reopen(self, place=0):
        self.page.locator("#outbox-count").click()
        self.page.locator("#outbox [data-entries] a").nth(place).click()
        self.page.wait_for_function("() => document.querySelector('[name=pressure]')?.value")
