"""Impedances and the network: from a checked study to voltages and currents, order by order.

Arrays have the axes (group, order, candidate), or the last of these. A group is a set of sources that add
as phasors; the candidate axis has length 1 unless a filter's values are arrays. Volts and amperes are rms
per phase, at their own bus's voltage level.
"""
