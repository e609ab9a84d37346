"""What all viewsets share: who asks, and which rows they may see."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from rest_framework import mixins, serializers, viewsets

from campaigns.records.permissions import Actor

UUID_PATTERN = "[0-9a-fA-F-]{32,36}"


class Base(viewsets.GenericViewSet[Any]):
    lookup_value_regex = UUID_PATTERN

    @property
    def actor(self) -> Actor:
        if "_actor" not in vars(self):
            assert isinstance(self.request.user, User)
            self._actor = Actor(self.request.user)
        return self._actor

    def parsed(self, serializer: type[serializers.Serializer[Any]]) -> Any:
        parser = serializer(data=self.request.data)
        parser.is_valid(raise_exception=True)
        return parser.validated_data


class Visible(mixins.ListModelMixin, mixins.RetrieveModelMixin, Base):
    """Rows of the user's own campaigns, to which `campaign_path` leads."""

    campaign_path = "campaign"

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return rows.none()
        return self.actor.visible(rows, self.campaign_path)
