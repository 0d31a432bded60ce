"""What the tests of publishing send."""

import orjson

from modules.kit.lessons.tours import LARGEST_TOUR, MOST_STOPS

KEY = {"X-Popdyn-Token": "sesame"}
COUNTS = b"hour,count\n0,1\n1,3\n2,7\n3,11\n4,12\n"


def largest_tour():
    stops = [{"link": "topic=logistic", "text": "Go.", "notes": ""} for _ in range(MOST_STOPS)]
    tour = {"version": 1, "title": "Largest", "stop": stops}
    for letter in range(LARGEST_TOUR - len(orjson.dumps(tour))):
        stops[letter % MOST_STOPS]["notes"] += "a"
    return tour | {"stop": [stop | {"id": f"s{n:039}"} for n, stop in enumerate(stops)]}
