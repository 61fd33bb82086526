"""Who a request comes from, behind any proxies."""

import logging
from collections.abc import Sequence
from functools import lru_cache
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

log = logging.getLogger(__name__)

_SUBSCRIBER_BITS = 64  # one home or phone has all the IPv6 addresses that share so many
_MOST_HOPS = 10
_LONGEST_ADDRESS = 64  # characters


class Clients:
    """Each proxy adds its own peer to X-Forwarded-For. All to the left of that may be forged."""

    def __init__(self, proxies: Sequence[IPv4Network | IPv6Network]) -> None:
        self._proxies = proxies
        self._has_warned = False

    def identify(self, peer: str | None, forwarded_for: Sequence[str]) -> str:
        """The nearest address that is not a trusted proxy's, or for IPv6 its /64."""
        address = _address(peer or "")
        if address is None:
            return ""
        if forwarded_for and not self._is_proxy(address):
            self._warn_once(address)
        for hop in reversed(",".join(forwarded_for).rsplit(",", _MOST_HOPS)):
            if not self._is_proxy(address) or not (earlier := _address(hop[:_LONGEST_ADDRESS])):
                break
            address = earlier
        if address.version == 4:
            return str(address)
        return str(IPv6Network((int(address), _SUBSCRIBER_BITS), strict=False))

    def _is_proxy(self, address: IPv4Address | IPv6Address) -> bool:
        return any(address in network for network in self._proxies)

    def _warn_once(self, peer: IPv4Address | IPv6Address) -> None:
        """In Docker, a proxy on the host arrives from the bridge's private address."""
        if peer.is_private and not self._has_warned:
            self._has_warned = True
            log.warning(
                "%s forwards requests but is not a trusted proxy, so its clients share one rate "
                "limit. If it is your proxy, add it to METROBOT_WEB_PROXIES.",
                peer,
            )


@lru_cache(maxsize=1024)
def _address(text: str) -> IPv4Address | IPv6Address | None:
    """Some proxies add the port, as in 192.0.2.1:4711 or [2001:db8::1]:4711."""
    text = text.strip()
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address
