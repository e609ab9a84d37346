"""A form as its script sends it."""

from uuid import uuid4


class Typing:
    def __init__(self, office, route, person=None, **texts):
        self.person, self.url = person or office.observer, f"{office.url}{route}/"
        self.texts = self.person.form(f"{self.url}new/") | texts
        self.texts.pop("csrfmiddlewaretoken", None)
        self.id, self.version, self.earlier = self.texts["id"], 0, []

    def parcel(self, step="save", **texts):
        """Type on, and return the state that would be sent. It counts as unanswered."""
        self.texts |= texts
        names = {"user": self.person.user.username, "id": self.id, "version": self.version}
        filled = {name: text for name, text in self.texts.items() if text}
        self.earlier = [*self.earlier, token := str(uuid4())]
        return names | {"texts": filled, "step": step, "token": token, "earlier": self.earlier}

    def post(self, parcel, status=200):
        response = self.person.browser.post(f"{self.url}receive/", parcel, "application/json")
        assert response.status_code == status, response.text
        return response.json()

    def send(self, step="save", status=200, **texts):
        answer = self.post(self.parcel(step, **texts), status)
        if answer["outcome"] == "stored":
            self.version, self.earlier = answer["version"], []
        return answer
