"""A study in another model: typical six-pulse spectra as drives, or a background at its given angles."""

from collections.abc import Collection

from .._elements.drive import from_typical
from .._fields.shapes import Json, Study
from .scenarios import changed, changes_by_element, setting_target


def convertible(study: Study) -> list[str]:
    """The elements that are typical six-pulse spectra, as written and in every scenario."""
    scenarios = [changes_by_element(scenario) for scenario in study.get("scenarios", ())]

    def is_typical(element: Json) -> bool:
        # A scenario may switch the load off by its power, which a drive can follow.
        others = ({**changed(element, s.get(element["id"], {})), "kw": 1} for s in scenarios)
        return all(map(from_typical, (element, *others)))

    return [element["id"] for element in study["elements"] if is_typical(element)]


def with_drives(study: Study, names: Collection[str]) -> Study:
    """With those of these that are `convertible` as drives. Scenarios keep their power and circuit."""
    wanted = set(names) & set(convertible(study))
    drives = {e["id"]: from_typical(e) or e for e in study["elements"] if e["id"] in wanted}

    def settings(scenario: Json) -> Json:
        kept: Json = {}
        for path, value in scenario["set"].items():
            name, key = setting_target(path) or ("", "")
            if name not in drives or key in ("kw", "bus", "in_service"):
                kept[path] = value
            elif key == "typical":
                other = from_typical({"type": "harmonic_source", "typical": value, "kw": 1}) or {}
                kept.update({f"elements.{name}.{part}": other[part] for part in ("reactor_pct", "choke_pct")})
        return kept

    converted: Study = {
        **study,
        "elements": [drives.get(element["id"], element) for element in study["elements"]],
    }
    if "scenarios" in study:
        converted["scenarios"] = [{**s, "set": settings(s)} if "set" in s else s for s in study["scenarios"]]
        for name, drive in drives.items():
            powers = (s.get("set", {}).get(f"elements.{name}.kw") or 0 for s in study["scenarios"])
            if (most_kw := max(powers, default=0)) > drive["rated_kw"]:
                drive.update(kw=drive["rated_kw"], rated_kw=most_kw)
    return converted


def at_given_angles(study: Study) -> Study:
    """The study with every background at its angles as entered."""
    elements = [
        {key: value for key, value in e.items() if key != "background_angles"} for e in study["elements"]
    ]
    return {**study, "elements": elements}
