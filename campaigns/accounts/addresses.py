"""The address from which a request comes."""

import re
from ipaddress import IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest

# An address in brackets or with a port, as some proxies write it.
WRAPPED = re.compile(r"\[(.*)\](?::\d+)?|([^:]*):\d+")


def _parsed(text: str) -> str | None:
    """Return an address in its one usual spelling, or None for a word such as `unknown`."""
    text = text.strip(' \t"')
    if match := WRAPPED.fullmatch(text):
        text = match[1] or match[2] or ""
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return str((isinstance(address, IPv6Address) and address.ipv4_mapped) or address)


def address_of(request: HttpRequest) -> str | None:
    """Return the client's address, or that of the proxy if it names none."""
    # Each proxy appends its client. What stands before that, anybody can write.
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    forwarded = _parsed(hops[-settings.PROXIES :][0]) if settings.PROXIES else None
    return forwarded or _parsed(request.META.get("REMOTE_ADDR", ""))
