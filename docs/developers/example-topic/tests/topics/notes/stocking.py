import numpy as np

from tests.support.curves import falls, rises, straight, y

CLAIMS = {
    "fills quickly at first": lambda s: rises(y(s)) and falls(np.diff(y(s))),
    "Deaths outnumber the fish that are added": lambda s: falls(y(s)),
    "same share dies each year": lambda s: straight(np.log(y(s))),
}
