"""The addresses at which phones in the same room can reach this computer."""

import re
import socket
from ipaddress import ip_address, ip_network

import ifaddr

EVERY_INTERFACE = ("0.0.0.0", "::")
LOOPBACK = ("127.0.0.1", "localhost", "::1")
# Linux and macOS give an adapter a short name, and Windows its driver's description.
_TUNNEL = re.compile(
    r"^(u?tun|tap|wg|ppp|ipsec|zt|feth|gpd|cscotun|ham\d)|vpn|tunnel|wintun|\btap\b|wireguard"
    r"|tailscale|zerotier|anyconnect|cisco|pangp|globalprotect|forti|juniper|pulse secure|ivanti"
    r"|check point|sonicwall|sophos|zscaler|cloudflare|nordlynx|mullvad|hamachi|wan miniport"
    r"|citrix|\bf5\b|watchguard|array networks|twingate|netbird",
    re.IGNORECASE,
)
_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|vbox|vmnet|vmenet|vnic|bridge\d|lx[cd]br|podman|cni)"
    r"|virtual|vmware|host-only|parallels|loopback|bluetooth",
    re.IGNORECASE,
)
_WIRELESS = re.compile(r"^wl|wi-?fi|wireless|802\.11", re.IGNORECASE)
_HYPER_V_OWN = re.compile(r"default switch|wsl|docker|\bnat\b", re.IGNORECASE)
_OVERLAY_NETWORKS = ip_network("100.64.0.0/10")


def room_hosts(host: str) -> list[str]:
    """The likeliest first. Empty when only this computer can connect."""
    if host in LOOPBACK:
        return []
    if host not in EVERY_INTERFACE:
        return [in_url(host)]
    candidates = [
        (_doubts(adapter, ip), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)  # IPv6 addresses come as tuples
        and not (ip_address(ip.ip).is_loopback or ip_address(ip.ip).is_link_local)
    ]
    return [address for _rank, address in sorted(candidates, key=lambda pair: pair[0])]


def _doubts(adapter: ifaddr.Adapter, ip: ifaddr.IP) -> tuple[bool, ...]:
    """Reasons why phones may not reach this address, the gravest first."""
    names = (adapter.nice_name, ip.nice_name)
    address = str(ip.ip)

    def is_named(pattern: re.Pattern[str]) -> bool:
        return any(pattern.search(name) for name in names)

    return (
        is_named(_TUNNEL) or is_named(_HYPER_V_OWN) or ip.network_prefix == 32,
        is_named(_VIRTUAL),
        # A computer is number 1 in a network that it made itself, and a router is in the room's.
        address.endswith(".1"),
        ip_address(address) in _OVERLAY_NETWORKS,
        not is_named(_WIRELESS),
    )


def own_names() -> list[str]:
    name = socket.gethostname().lower()
    return [name, f"{name}.local"]


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host
