import numpy as np

from tests.support.claims import near
from tests.support.curves import falls, scenario, y


def trends(s):
    """Whether births and deaths per individual rise (1), stay (0) or fall (-1) with crowding."""
    return tuple(np.sign(y(s, name)[-1] - y(s, name)[0]) for name in ("Births", "Deaths"))


def one_brake(s, readout):
    return sorted(scenario(s, label).readouts[readout] for label in ("Births fall", "Deaths rise"))


CLAIMS = {
    "adults live on, but their seedlings find no gap": lambda s: trends(s) == (-1, 0),
    "young keep settling, but crowded adults die sooner": lambda s: trends(s) == (0, 1),
    "a lower K than either does alone": lambda s: (
        trends(s) == (-1, 1) and s.readouts["k"] < one_brake(s, "k")[0]
    ),
    "return time lies between theirs": lambda s: (
        one_brake(s, "return_time")[0] < s.readouts["return_time"] < one_brake(s, "return_time")[1]
    ),
    "crowding lowers deaths. There is still a K, because births fall faster": lambda s: (
        trends(s) == (-1, -1) and near(y(s, chart=1)[-1], s.readouts["k"])
    ),
    "on breeding. Births rise, but deaths rise faster": lambda s: (
        trends(s) == (1, 1) and falls(y(s, "Births") - y(s, "Deaths"))
    ),
    "still breed, but each leaves fewer than one": lambda s: (
        0 < y(s, "Births")[0] < y(s, "Deaths")[0]
    ),
    "Births rise with crowding and nothing opposes": lambda s: trends(s) == (1, 0),
}
