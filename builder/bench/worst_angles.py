"""How near the search for a background's worst angles comes to a dense sweep of them."""

import importlib
from collections.abc import Iterator

from builder.bench.runner import Bench, Row

#: The search was not tuned on these.
SEEDS = range(200, 320)


def rows(_: Bench) -> Iterator[Row]:
    # The tests are not typed, so their plants are imported where mypy does not follow.
    swept = importlib.import_module("tests.swept_angles")
    for orders in (1, 2, 3, 4):
        found = [swept.excess_points(seed) for seed in SEEDS if swept.orders_of(seed) == orders]
        lowest, highest = min(each.min() for each in found), max(each.max() for each in found)
        yield Row(
            f"The worst angles of {orders} order{'s' * (orders > 1)}, on {len(found)} plants",
            f"{lowest:+.1f} to {highest:+.1f} points; over a point too low on "
            f"{sum(each.min() < -1 for each in found)}",
        )
