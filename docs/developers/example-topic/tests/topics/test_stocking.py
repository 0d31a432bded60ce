import numpy as np
from modules.topics.stocking import TOPIC
from scipy.integrate import solve_ivp

from tests.support.claims import check_claims, near
from tests.support.topics import Shown


def test_the_curve_solves_the_equation():
    curve = Shown("?topic=stocking&stocked=60&m=0.4&n0=700").series()
    solved = solve_ivp(lambda t, n: 60 - 0.4 * n, (0, 30), [700], t_eval=curve.x, rtol=1e-9)
    np.testing.assert_allclose(curve.y, solved.y[0], rtol=1e-6)


def test_the_sentence_tells_what_is_drawn():
    claims = {
        "there are # fish": lambda shown, last: near(shown.series().y[-1], last),
        "balance stocking at #": lambda shown, n: near(
            shown.values["stocked"], shown.values["m"] * n
        ),
    }
    check_claims("stocking", TOPIC.views[0], claims)
