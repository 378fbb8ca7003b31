"""The addresses at which this computer can listen. Finding them sends nothing."""

import socket
from ipaddress import IPv4Address

import psutil

from fishwheel.app.listening import LOOPBACK


def own_addresses() -> dict[str, str]:
    """A description of each, those of local networks first and this computer alone last."""
    down = {name for name, state in psutil.net_if_stats().items() if not state.isup}
    found = [
        (IPv4Address(each.address), name)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if each.family == socket.AF_INET and name not in down
    ]
    described = {
        str(address): f"The network “{name}”"
        + (", which the whole internet may reach" if address.is_global else "")
        for address, name in sorted(found, key=lambda each: each[0].is_global)
        if not (address.is_loopback or address.is_unspecified)
    }
    return described | {LOOPBACK: "This computer only, to try it out"}
