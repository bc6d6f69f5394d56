"""What generators and inverters share."""

from collections.abc import Iterator

from ._base import Shunt
from ._doubt import KVA_SLIPS, Plausible, Slip, Surroundings


class Generation(Shunt):
    """It is rated `kva`, and delivers its `kw` and `kvar` at any voltage."""

    @property
    def holds_power(self) -> bool:
        return True

    @property
    def delivered_kva(self) -> complex:
        return complex(self.fields["kw"], self.fields["kvar"])

    @property
    def generation_kva(self) -> float:
        return float(self.fields["kva"])

    def slips(self, around: Surroundings) -> Iterator[Slip]:
        """Its rating and its power against each other, and against its bus."""
        yield from super().slips(around)
        kva, kw = self.fields["kva"], self.fields["kw"]
        rating = Plausible(abs(kw) / 3, around.fault_kva, "kVA", KVA_SLIPS, "for its power and bus")
        yield from rating.check("kva", kva)
        power = Plausible(kva / 500, 3 * kva, "kW", {"MW": 1000, "W": 0.001}, "for its rating")
        yield from power.check("kw", max(kw, 0), only_slips=True)
