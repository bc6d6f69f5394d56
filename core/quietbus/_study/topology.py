"""How buses and elements hang together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from .._fields.shapes import Json
from .element_fields import SERIES_TYPES


def in_service(element: Json) -> bool:
    return bool(element.get("in_service", True)) and element.get("steps_on") != 0


def feeders(source: Json, elements: Iterable[Json]) -> dict[str, tuple[str | None, Json]]:
    """For each bus that the source reaches, parents first: the bus that feeds it, and through what."""
    joined = defaultdict(list)
    for element in elements:
        if element["type"] in SERIES_TYPES:
            joined[element["from"]].append((element["to"], element))
            joined[element["to"]].append((element["from"], element))
    fed: dict[str, tuple[str | None, Json]] = {source["bus"]: (None, source)}
    queue = [source["bus"]]
    for bus in queue:
        for other, element in joined[bus]:
            if other not in fed:
                fed[other] = (bus, element)
                queue.append(other)
    return fed


def loop_closers(elements: Iterable[Json]) -> Iterator[Json]:
    """The series elements whose two buses are already joined by those before them."""
    towards: dict[str, str] = {}

    def root(bus: str) -> str:
        while bus in towards:
            towards[bus] = towards.get(towards[bus], towards[bus])
            bus = towards[bus]
        return bus

    for element in elements:
        if element["type"] in SERIES_TYPES:
            one, other = root(element["from"]), root(element["to"])
            if one == other:
                yield element
            else:
                towards[other] = one
