"""The periodic steady state of rectifier bridges on a linear network.

`equations` states the problem, `linear` and `conduction` solve it, and `steady_state` is the way in.
"""
