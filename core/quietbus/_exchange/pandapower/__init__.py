"""A pandapower network, from its JSON file, as a study.

`tables` reads the file as data, `elements` converts it, and `voltages` sets the sources so that the load
flow is pandapower's.
"""
