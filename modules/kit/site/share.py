"""An address that the room's phones can open, and its QR code."""

from dataclasses import dataclass, replace
from functools import lru_cache
from urllib.parse import urljoin, urlsplit

import segno
from starlette.requests import HTTPConnection

from modules.kit.site import launch, network

LONGEST_ADDRESS = 1500
_NOT_LISTENING = "Phones cannot reach this computer yet. To let them in, stop the app and run:"
_ON_A_SERVER = "On a server, set POPDYN_PUBLIC_URL to the address that students use."
_UNREACHABLE = f"Phones cannot reach this address, which means “this computer”. {_ON_A_SERVER}"
_OFFLINE = "Phones cannot reach this computer, because it is on no network."
_JOIN_WIFI = "Join the Wi-Fi that the class uses, and the code appears here."
_DOUBTFUL = "This address is not on Wi-Fi or Ethernet, so phones may not reach it."


@dataclass(frozen=True)
class Share:
    url: str = ""
    svg: str = ""
    problem: str = ""
    """Why there is no code, and how to put that right."""
    command: str = ""
    footnote: str = ""
    networks: tuple[tuple[str, str], ...] = ()
    """Each address that the lecturer may choose, and its name."""
    may_change: bool = False
    """Whether the page should ask again, as a laptop moves between networks."""


def share_with(
    visitor: HTTPConnection, page_url: str, target: str, public_url: str, preferred: str
) -> Share:
    """For a lecturer on localhost, puts in a network address. Nobody else learns of those."""
    plain = share(page_url, target, public_url)
    if plain.problem != _UNREACHABLE or not network.is_at_this_computer(visitor):
        return plain
    if not launch.listens_on_network():
        command = launch.class_command()
        return Share(plain.url, "", _NOT_LISTENING, command, _ON_A_SERVER, may_change=True)
    found = network.addresses()
    if not found:
        return Share(plain.url, problem=_OFFLINE, footnote=_JOIN_WIFI, may_change=True)
    chosen = next((each for each in found if each.ip == preferred), found[0])
    return replace(
        share(f"http://{chosen.ip}:{visitor.scope['server'][1]}/", target, ""),
        footnote="" if chosen.likely else _DOUBTFUL,
        networks=tuple((each.ip, f"{each.kind} ({each.interface})") for each in found),
        may_change=True,
    )


@lru_cache(maxsize=64)
def share(page_url: str, target: str, public_url: str) -> Share:
    """`target` is relative to the app's root. Only the browser knows any sub-path before that."""
    try:
        url = urljoin(public_url or page_url, target)
        parts = urlsplit(url)
    except ValueError:
        return Share(problem="That is not a web address.")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        return Share(problem="That is not a web address.")
    if len(url.encode()) > LONGEST_ADDRESS:
        return Share(url, problem="This link is too long for a QR code. Copy it instead.")
    if not public_url and network.means_this_computer(parts.hostname):
        return Share(url, problem=_UNREACHABLE)
    code = segno.make(url, error="l", micro=False, mask=2)  # trying all masks takes far longer
    return Share(url, code.svg_inline(omitsize=True, light="#fff", border=3, title="QR code"))
