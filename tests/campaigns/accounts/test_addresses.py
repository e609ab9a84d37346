"""The client's address, however a proxy spells it."""

import pytest
from django.test import RequestFactory

from campaigns.accounts.addresses import address_of

PEER = "10.0.0.9"


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", PEER),
        (1, "192.0.2.7, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.7, 192.0.2.1,10.0.0.8", "192.0.2.1"),
        (2, "192.0.2.1", "192.0.2.1"),
        (1, "192.0.2.1:5555", "192.0.2.1"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
        (1, "[::FFFF:c000:201]:5555", "192.0.2.1"),
        (1, "2001:DB8:0::2", "2001:db8::2"),
        (1, "[2001:db8::2]", "2001:db8::2"),
        (1, '"[2001:db8::2]:5555"', "2001:db8::2"),
        (1, "fe80::1%eth0", "fe80::1"),
        *((1, word, PEER) for word in ("unknown", "unix:", "", "[]", ":1", "192.0.2.7,", "ä\0")),
    ],
)
def test_the_address_is_the_one_that_the_first_proxy_saw(settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    request = RequestFactory().get("/", REMOTE_ADDR=PEER, HTTP_X_FORWARDED_FOR=forwarded)
    assert address_of(request) == address
