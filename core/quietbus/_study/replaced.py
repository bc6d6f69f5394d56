"""The capacitor banks that a design has taken out. They belong to the plant as it was before any filter."""

from collections.abc import Collection

from .._elements import TYPES
from .._fields.common import ID
from .._fields.shapes import Json, Part, Study, every_field
from .scenarios import changed, changes_by_element
from .topology import in_service

REPLACED_BANK: tuple[Part, ...] = (ID, *TYPES["capacitor"].parts)

_KEYS = frozenset(field.key for field in every_field(REPLACED_BANK))


def _live_banks(study: Study) -> dict[str, Json]:
    return {e["id"]: e for e in study["elements"] if e["type"] == "capacitor" and in_service(e)}


def recorded(study: Study, names: Collection[str]) -> Study:
    """With those of these elements that are capacitor banks in service listed under `replaced`."""
    new = {
        name: {key: value for key, value in bank.items() if key in _KEYS}
        for name, bank in _live_banks(study).items()
        if name in names
    }
    earlier = {bank["id"]: bank for bank in study.get("replaced", ())}
    return {**study, "replaced": list((earlier | new).values())} if new else study


def taken_out(study: Study, names: Collection[str]) -> Study:
    """With these elements switched off, not removed, so that nothing that names them is lost.

    No scenario switches them on again.
    """
    elements = [{**e, "in_service": False} if e["id"] in names else e for e in study["elements"]]
    scenarios = [_never_on(scenario, names) for scenario in study.get("scenarios", ())]
    study = {**recorded(study, names), "elements": elements}
    return {**study, "scenarios": scenarios} if scenarios else study


def _never_on(scenario: Json, names: Collection[str]) -> Json:
    switches = {f"elements.{name}.in_service" for name in names}
    kept = {
        "on": [name for name in scenario.get("on", ()) if name not in names],
        "set": {
            p: value for p, value in scenario.get("set", {}).items() if p not in switches or value is False
        },
    }
    return {key: kept.get(key, value) for key, value in scenario.items() if kept.get(key, True)}


def replaced_banks(study: Study, scenario: int | None = None) -> list[Json]:
    """As elements, switched as in a scenario. A bank that is back in service is not among them."""
    if not study.get("replaced"):
        return []
    live = _live_banks(study)
    changes = {} if scenario is None else changes_by_element(study["scenarios"][scenario])
    banks = []
    for given in (bank for bank in study["replaced"] if bank["id"] not in live):
        own = changes.get(given["id"], {})
        # The scenario may speak of the filter that has its name now, with other fields and more steps.
        bank = changed({**given, "type": "capacitor"}, {key: own[key] for key in own.keys() & _KEYS})
        if bank.get("steps_on", 0) > bank.get("steps", 1):
            del bank["steps_on"]
        if in_service(own):
            banks.append(bank)
    return banks
