"""The addresses at which phones in the same room can reach this computer."""

import socket
from ipaddress import ip_address

import ifaddr

EVERY_INTERFACE = ("0.0.0.0", "::")
LOOPBACK = ("127.0.0.1", "localhost", "::1")
_VIRTUAL_ADAPTERS = ("docker", "br-", "veth", "virbr", "vbox", "vmnet", "tun", "utun", "hyper-v")


def room_hosts(host: str) -> list[str]:
    """The likeliest first. Empty when only this computer can connect."""
    if host in LOOPBACK:
        return []
    if host not in EVERY_INTERFACE:
        return [in_url(host)]
    candidates = [
        (adapter.nice_name.lower().startswith(_VIRTUAL_ADAPTERS), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)  # IPv6 addresses come as tuples
        and not (ip_address(ip.ip).is_loopback or ip_address(ip.ip).is_link_local)
    ]
    return [address for _is_virtual, address in sorted(candidates, key=lambda pair: pair[0])]


def own_names() -> list[str]:
    name = socket.gethostname().lower()
    return [name, f"{name}.local"]


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host
