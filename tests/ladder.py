"""A tree solved as a ladder: folded into Norton equivalents towards its source, then unfolded.

It is the nodal solver's oracle. It takes the elements' admittances from Quietbus, and nothing else.
"""

import numpy as np


def _feeder(network, bus):
    """The parent, the admittance seen from the bus, the complex ratio, and the paths to earth."""
    (feeder,), orders = network.feeders[bus], network.orders
    if feeder.role == "source":
        return None, feeder.admittance(orders), 1, {}
    sign = 1 if bus == feeder.fields["to"] else -1
    times = np.where(orders.sequence == 0, 3, orders.sequence)
    ratio = (feeder.ratio * np.exp(1j * np.radians(feeder.shift_deg(feeder.fields)) * times)) ** sign
    port = feeder.two_port(orders)
    return feeder.other_bus, port.through_s, ratio, port.earth_s


def solve(network):
    """By bus, the voltage and the current that feeds it, by group, order and candidate.

    All that hangs on a bus draws Y·V + J. Through y and a ratio t, its parent sees |t|²·g·Y and t*·g·J,
    where g = y/(y + Y). An active filter leaves only its share of Y and J.
    """
    orders, buses = network.orders, list(network.buses)
    feeders = {bus: _feeder(network, bus) for bus in buses}
    y, left = dict.fromkeys(buses, 0), dict.fromkeys(buses, 1)
    j = {bus: network.excitation.drawn_a.get(bus, 0) for bus in buses}
    for shunt in network.shunts.values():
        y[shunt.bus] = y[shunt.bus] + shunt.admittance(orders)
        if (share := shunt.compensation(orders)) is not None:
            left[shunt.bus] = left[shunt.bus] * (1 - share)
    z = {}
    for bus in reversed(buses):
        parent, through, ratio, earth = feeders[bus]
        y[bus], j[bus] = y[bus] * left[bus], j[bus] * left[bus]
        beyond = y[bus] + earth.get(bus, 0)
        z[bus] = 1 / np.where(through + beyond == 0, np.inf, through + beyond)
        if parent:
            y[parent] = y[parent] + abs(ratio) ** 2 * through * z[bus] * beyond + earth.get(parent, 0)
            j[parent] = j[parent] + np.conj(ratio) * through * z[bus] * j[bus]
    found = {}
    for bus in buses:
        parent, through, ratio, _ = feeders[bus]
        behind = ratio * (found[parent][0] if parent else network.excitation.emf_v[network.source.name])
        voltage = (through * behind - j[bus]) * z[bus]
        found[bus] = voltage, y[bus] * voltage + j[bus]
    return found
