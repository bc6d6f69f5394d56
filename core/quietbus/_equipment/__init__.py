"""From a design to an order: catalogue sizes, rounding, direct sizing, parts and Monte Carlo."""
