"""Labels that a machine made: addresses of pages, names of hosts, and ids."""

from __future__ import annotations

import re

_ADDRESS = re.compile(r"https?://|www\.|/\S*$")
_IP_ADDRESS = re.compile(r"(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}")
_DOTTED_NAME = re.compile(r"(?:[\w*-]++\.)+(?P<ending>[a-zA-Z][\w-]++)\.?")
# Endings of files' names. Countries' domains, such as .pl and .md, are left out.
_FILE_ENDING = re.compile(
    r"s?html?|php|aspx?|jsp|cgi|css|js|json|xml|txt|csv|pdf|docx?|xlsx?|pptx?|png|jpe?g|gif|svg"
    r"|webp|ico|mp[34]|zip|gz|exe",
    re.IGNORECASE,
)
_ID = re.compile(r"[\w+/=-]*[a-z\d][A-Z][\w+/=-]*", re.ASCII)
_MAX_LENGTH = 255  # of a host's name; it also keeps the patterns quick


def is_address(label: str) -> bool:
    return bool(_ADDRESS.match(label))


def is_ip_address(label: str) -> bool:
    return bool(_IP_ADDRESS.fullmatch(label))


def is_host(label: str) -> bool:
    name = _DOTTED_NAME.fullmatch(label[:_MAX_LENGTH])
    return is_ip_address(label) or bool(name and not _FILE_ENDING.fullmatch(name["ending"]))


def is_address_or_host(label: str) -> bool:
    return is_address(label) or is_host(label)


def is_like_an_id(label: str) -> bool:
    """One word with a capital inside it, as most random ids of both cases have."""
    return bool(_ID.fullmatch(label[:_MAX_LENGTH]))
