"""Members, one-time links and a user's own tokens."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from knox.models import AuthToken
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from campaigns.accounts import membership
from campaigns.api.base import Base, Visible
from campaigns.api.serializers import Strict
from campaigns.models import Member, Role


class RoleSerializer(Strict):
    role = serializers.ChoiceField(Role.choices)


class OneTimeLinkSerializer(serializers.Serializer[Any]):
    url = serializers.URLField()


class MemberSerializer(serializers.ModelSerializer[Member]):
    user = serializers.CharField(source="user.username", read_only=True)

    class Meta:
        model = Member
        fields = ["id", "campaign", "user", "role"]
        read_only_fields = ["campaign"]


class MemberFilters(filters.FilterSet):  # type: ignore[misc]
    campaign = filters.UUIDFilter()
    role = filters.ChoiceFilter(choices=Role.choices)


class MemberViewSet(Visible):
    """Who has which role. People join by a campaign's invitations."""

    queryset = Member.objects.select_related("user")
    lookup_value_regex = r"\d{1,18}"
    serializer_class = MemberSerializer
    filterset_class = MemberFilters

    @extend_schema(request=RoleSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        member = self.get_object()
        membership.set_role(self.actor, member, self.parsed(RoleSerializer)["role"])
        return Response(MemberSerializer(member).data)

    def destroy(self, request: Request, pk: str) -> Response:
        membership.set_role(self.actor, self.get_object(), None)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None, responses={201: OneTimeLinkSerializer})
    @action(["post"], detail=True, url_path="password-link")
    def password_link(self, request: Request, pk: str) -> Response:
        """Make a link by which the member sets a new password."""
        link = membership.password_link(self.actor, self.get_object().user)
        return Response({"url": request.build_absolute_uri(link)}, status.HTTP_201_CREATED)


class TokenSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="token_key", help_text="The token's first characters.")
    created_at = serializers.DateTimeField(source="created")
    expires_at = serializers.DateTimeField(source="expiry", allow_null=True)


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="Shown only now.")


@extend_schema_view(
    destroy=extend_schema(
        description="Revoke a token.", parameters=[OpenApiParameter("id", str, "path")]
    )
)
class TokenViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, Base):
    """Your own API tokens."""

    queryset = AuthToken.objects.none()
    serializer_class = TokenSerializer
    lookup_field = "token_key"
    lookup_url_kwarg = "id"
    lookup_value_regex = "[0-9a-f]+"

    def get_queryset(self) -> QuerySet[Any]:
        tokens: QuerySet[Any] = AuthToken.objects.filter(user=self.request.user.pk)
        return tokens.order_by("created")

    @extend_schema(request=None, responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Make a token. It lasts a year."""
        assert self.actor.user
        stored, token = membership.new_token(self.actor.user)
        return Response(TokenSerializer(stored).data | {"token": token}, status.HTTP_201_CREATED)
