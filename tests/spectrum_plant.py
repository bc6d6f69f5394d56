"""A plant of one transformer, whose drives are a fixed spectrum."""

import quietbus


def spectrum_plant(given):
    """`given` has the supply's and the transformer's nameplates, `drives_kw` and `motors_kw`."""
    nameplate = {"kva": given["transformer_kva"], "z_pct": given["z_pct"], "x_r": 6, "eddy_pu": 0.08}
    drives = {"kw": given["drives_kw"], "dpf": 0.96, "typical": "six_pulse_dc_choke"}
    fault = {"short_circuit_mva": given["short_circuit_mva"], "x_r": 10}
    ends = {"from": "supply", "to": "plant"}
    elements = [
        {"type": "source", "id": "utility", "bus": "supply", **fault},
        {"type": "transformer", "id": "transformer", **ends, **nameplate, "vector_group": "Dyn11"},
        {
            "type": "load",
            "id": "motors",
            "bus": "plant",
            "kw": given["motors_kw"],
            "dpf": 0.82,
            "model": "motor",
        },
        {"type": "harmonic_source", "id": "drives", "bus": "plant", **drives},
    ]
    return quietbus.load(
        {
            "format": "quietbus-study",
            "version": 1,
            "frequency_hz": given["frequency_hz"],
            "buses": [{"id": "supply", "kv": given["supply_kv"]}, {"id": "plant", "kv": given["plant_kv"]}],
            "elements": [element for element in elements if element.get("kw") != 0],
            "summation": "iec61000-3-6",
            "assessment": {"standard": "ieee519-2022", "pcc": "supply"},
        }
    )
