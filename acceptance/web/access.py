"""Who may reach the console: the names that it answers to, and the token that it asks for."""

import hmac
import re
import socket
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address

from acceptance.errors import AcceptanceError

MIN_TOKEN = 16
_NAME = re.compile(r"[a-z0-9]([a-z0-9.-]*[a-z0-9])?")
_HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+?)\.?)(?::\d{1,5})?")


@dataclass(frozen=True)
class Access:
    """`host` is the address to listen on, and `names` are further ones by which browsers reach it."""

    host: str = "127.0.0.1"
    names: tuple[str, ...] = ()
    token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.host != "localhost" and _address(self.host) is None:
            remedy = "Give one of this computer's IP addresses, or 0.0.0.0 for all of them."
            raise AcceptanceError(f"--host {self.host!r} is not an address. {remedy}", key="host")
        for name in self.names:
            if not (_NAME.fullmatch(name.lower()) or _address(name)):
                remedy = "Give a bare name such as bench.example.com, with no scheme or port."
                raise AcceptanceError(f"--allow-host {name!r} is not a host name. {remedy}", key="names")
        if self.token is None and self.shared:
            raise AcceptanceError(
                "Other computers could reach the console, so it needs an access token. Set ACCEPTANCE_TOKEN "
                f"to {MIN_TOKEN} or more random characters, and put TLS in front.",
                key="token",
            )
        if self.token is not None and not re.fullmatch(f"[!-~]{{{MIN_TOKEN},}}", self.token):
            remedy = f"Use {MIN_TOKEN} or more random ASCII characters, with no spaces."
            raise AcceptanceError(
                f"The access token is too easy to guess or to mistype. {remedy}", key="token"
            )

    @property
    def shared(self) -> bool:
        """Whether other computers can reach the console, directly or through a proxy."""
        return not all(map(_is_loopback, (self.host, *self.names)))

    def answers_to(self, host_header: str) -> bool:
        """Whether a request is meant for this console. A site that points its own name here is not."""
        found = _HOST_HEADER.fullmatch(host_header.lower())
        name = found and (found[1] or found[2])
        if not name:
            return False
        if _is_loopback(name) or name in map(str.lower, self.names):
            return True
        # No site can make a bare address its own, so any will do on a console that listens to the network.
        return not _is_loopback(self.host) and (bool(_address(name)) or name == socket.gethostname().lower())

    def is_token(self, given: str) -> bool:
        """Whether this is the access token."""
        return self.token is not None and same(given, self.token)

    @property
    def ticket(self) -> str:
        """What a browser holds once signed in. It outlives a restart, but not a change of token."""
        return hmac.new((self.token or "").encode(), b"acceptance console", "sha256").hexdigest()


def same(given: str, secret: str) -> bool:
    """Compare in constant time."""
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))


def _address(name: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"
