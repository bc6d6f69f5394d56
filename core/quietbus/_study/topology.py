"""How a study's buses and elements hang together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .._elements import TYPES, Series, role_of
from .._fields.shapes import Json

#: A bus, and the element through which a walk reached it: None where the walk began.
Step = tuple[str, Json | None]


def in_service(element: Json) -> bool:
    return bool(element.get("in_service", True)) and element.get("steps_on") != 0


def other_end(element: Json, bus: str) -> str:
    return str(element["from"] if element["to"] == bus else element["to"])


def source_buses(elements: Iterable[Json]) -> list[str]:
    return list(dict.fromkeys(element["bus"] for element in elements if role_of(element) == "source"))


def _walk(starts: Iterable[Sequence[str]], elements: Iterable[Json]) -> dict[str, Json | None]:
    """Breadth first from each set of buses in turn, passing over those that an earlier set has reached."""
    joined = defaultdict(list)
    for element in elements:
        if role_of(element) == "series":
            joined[element["from"]].append(element)
            joined[element["to"]].append(element)
    through: dict[str, Json | None] = {}
    for buses in starts:
        queue = [bus for bus in buses if bus not in through]
        through.update(dict.fromkeys(queue))
        for bus in queue:
            for element in joined[bus]:
                if (other := other_end(element, bus)) not in through:
                    through[other] = element
                    queue.append(other)
    return through


def distances(elements: Sequence[Json]) -> dict[str, int]:
    """For each bus that a source reaches, nearest first: how many elements lie between it and one."""
    distance: dict[str, int] = {}
    for bus, element in _walk([source_buses(elements)], elements).items():
        distance[bus] = distance[other_end(element, bus)] + 1 if element else 0
    return distance


def spanning_tree(elements: Sequence[Json]) -> dict[str, Json | None]:
    """For each live bus, the element that joins it to an earlier one. An island's first source has None."""
    return _walk(([bus] for bus in source_buses(elements)), elements)


def _shift_deg(element: Json) -> float:
    kind = TYPES[element["type"]]
    return kind.shift_deg(element) if issubclass(kind, Series) else 0.0


def shifts_deg(tree: dict[str, Json | None]) -> dict[str, float]:
    """How far the transformers make each bus's positive sequence lead that of its island's first source."""
    shift: dict[str, float] = {}
    for bus, element in tree.items():
        if element:
            shift[bus] = shift[other_end(element, bus)] + _shift_deg(element) * (
                1 if element["to"] == bus else -1
            )
        else:
            shift[bus] = 0.0
    return shift


def clashing_loops(elements: Sequence[Json]) -> Iterator[tuple[Json, float, list[Json]]]:
    """Each element that closes a loop whose phase shifts disagree, by how much, and what shifts them."""
    tree = spanning_tree(elements)
    shift = shifts_deg(tree)

    def path(bus: str) -> Iterator[Json]:
        while element := tree[bus]:
            yield element
            bus = other_end(element, bus)

    for element in (e for e in elements if role_of(e) == "series" and e["from"] in tree):
        gap_deg = (shift[element["from"]] + _shift_deg(element) - shift[element["to"]] + 180) % 360 - 180
        if gap_deg:
            one, other = ({e["id"] for e in path(element[end])} for end in ("from", "to"))
            loop = {element["id"], *(one ^ other)}
            yield element, abs(gap_deg), [e for e in elements if e["id"] in loop and _shift_deg(e)]
