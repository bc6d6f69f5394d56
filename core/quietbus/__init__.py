"""Harmonic studies and passive filter design for industrial power systems.

The names in `__all__` are the public interface. Every module is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from ._errors import Finding as Finding
    from ._errors import InputError as InputError
    from ._loading import load as load
    from ._loading import save as save
    from ._meters import Channel as Channel
    from ._meters import Measurement as Measurement
    from ._meters import read_measurement as read_measurement
    from ._python.equipment import apply_price_list as apply_price_list
    from ._python.equipment import monte_carlo as monte_carlo
    from ._python.equipment import parts as parts
    from ._python.equipment import round_to_catalogue as round_to_catalogue
    from ._python.equipment import size as size
    from ._python.importing import import_study as import_study
    from ._python.meters import apply_measurement as apply_measurement
    from ._python.meters import compare_measurements as compare_measurements
    from ._python.meters import judge_log as judge_log
    from ._python.remedies import cost_front as cost_front
    from ._python.remedies import find as find
    from ._python.scans import scan as scan
    from ._python.studies import Design as Design
    from ._python.studies import Margin as Margin
    from ._python.studies import Results as Results
    from ._python.studies import design as design
    from ._python.studies import edit as edit
    from ._python.studies import examples as examples
    from ._python.studies import link as link
    from ._python.studies import solve as solve
    from ._python.studies import to_opendss as to_opendss
else:
    _MODULES = {
        "_errors": "Finding InputError",
        "_loading": "load save",
        "_meters": "Channel Measurement read_measurement",
        "_python.equipment": "apply_price_list monte_carlo parts round_to_catalogue size",
        "_python.meters": "apply_measurement compare_measurements judge_log",
        "_python.importing": "import_study",
        "_python.remedies": "cost_front find",
        "_python.scans": "scan",
        "_python.studies": "Design Margin Results design edit examples link solve to_opendss",
    }
    _HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
    __all__ = sorted(_HOMES)

    # The page imports this package too, and should wait only for the parts that it uses.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
