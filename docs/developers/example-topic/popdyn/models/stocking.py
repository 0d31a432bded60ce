"""A pond that is stocked with fish that never breed: dN/dt = S − mN."""

import numpy as np

from popdyn.arrays import Floats
from popdyn.parameters import Number

PARAMETERS = (
    Number(
        name="stocked", label="Fish added", symbol="S", unit="per year",
        default=100, low=0, high=1e6, slider=(0, 300, 10),
    ),
    Number(
        name="m", label="Death rate", symbol="m", unit="per year",
        default=0.25, low=0.01, high=10, slider=(0.1, 1, 0.05),
    ),
    Number(
        name="n0", label="Starting size", symbol="N_{0}", unit="fish",
        default=0, low=0, high=1e6, slider=(0, 1000, 10),
    ),
)  # fmt: skip


def sizes(times: Floats, n0: float, stocked: float, m: float) -> Floats:
    level = stocked / m
    return level + (n0 - level) * np.exp(-m * times)
