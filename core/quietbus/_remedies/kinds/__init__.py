"""The remedies. A new one is a file here, an entry below, and its name in `_study/fitted.py`."""

from ..remedy import Remedy
from .active_filter import ActiveFilter
from .detuned_bank import DetunedBank
from .drive_filter import DriveFilter
from .line_reactors import LineReactors
from .low_harmonic_drive import LowHarmonicDrive
from .multipulse import Multipulse
from .tuned_filter import TunedFilter

#: In the order of searching: what is usually cheap comes first, so that it can rule out the rest.
KINDS: dict[str, Remedy] = {
    kind.name: kind()
    for kind in (
        LineReactors,
        TunedFilter,
        DetunedBank,
        ActiveFilter,
        DriveFilter,
        Multipulse,
        LowHarmonicDrive,
    )
}
