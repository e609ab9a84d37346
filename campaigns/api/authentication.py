"""Signing in with a token."""

from typing import Any

from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox.auth import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from campaigns.accounts import throttling
from campaigns.accounts.addresses import address_of


class LimitedTokenAuthentication(TokenAuthentication):  # type: ignore[misc]
    """Knox's tokens, with a limit on wrong ones."""

    def authenticate(self, request: Request) -> Any:
        try:
            return super().authenticate(request)
        except AuthenticationFailed:
            throttling.WRONG_TOKENS.count(address_of(request))
            raise

    def authenticate_credentials(self, token: bytes) -> Any:
        # Knox would fail on bytes that are no text.
        if not token.isalnum():
            raise AuthenticationFailed("Invalid token.")
        return super().authenticate_credentials(token)


class TokenScheme(KnoxTokenScheme):  # type: ignore[no-untyped-call]
    target_class = "campaigns.api.authentication.LimitedTokenAuthentication"
    name = "tokenAuth"
