"""Those who have no move in a round forecast its count, and then see how the class fared."""

import numpy as np

from modules.classroom.activities.base import Activity, Step, read
from modules.classroom.room import Json, Room
from modules.kit import shown
from popdyn.parameters import Number

_COUNT = Number(
    name="count", label="Forecast", default=0, low=0, high=1e10, whole=True, slider=(0, 1, 1)
)


def read_count(sent: object) -> int:
    return int(read(_COUNT, sent))


def scored(room: Room, step: Step) -> Step:
    """The record gets the forecasts with no seats, and the game each seat's own."""
    if not room.forecasts:
        return step
    own = {str(seat): count for seat, count in room.forecasts.items()}
    return Step(step.game | {"forecasts": own}, step.record | {"forecasts": sorted(own.values())})


def on_card(room: Room, activity: Activity, card: Json, seat: int) -> Json:
    if not activity.forecasts or room.game is None:
        return {}
    added: Json = {}
    record = room.history[-1]
    total = record["total"]
    if (own := room.game.get("forecasts", {}).get(str(seat))) is not None:
        misses = np.abs(np.array(record["forecasts"]) - total)
        closer = int((misses < abs(own - total)).sum())
        rank = (
            f" {closer} of {misses.size} came closer." if closer else " Spot on!" * (own == total)
        )
        verdict = f"You forecast {own:,}, and it was {total:,}.{rank}"
        added["news"] = f"{card.get('news') or ''}\n{verdict}".strip()
    if room.phase == "playing" and seat not in activity.asked(room, room.game):
        sent = room.forecasts.get(seat)
        label = activity.forecast_question(room, room.game)
        slider = {"name": "count", "label": label, "value": total}
        added["text"] = "Meanwhile, make a forecast." if sent is None else "Your forecast is in."
        added["forecast"] = {
            "type": "forecast",
            "slider": slider | {"most": 2 * total + 10 * len(record["sizes"])},
            "sent": None if sent is None else {"count": sent},
            "button": "Send my forecast" if sent is None else "Change my forecast",
        }
    return added


def verdict(room: Room) -> str:
    """For the projector."""
    record = room.history[-1] if room.history else {}
    if "forecasts" not in record:
        return ""
    made, total = np.array(record["forecasts"]), record["total"]
    high, low = int((made > total).sum()), int((made < total).sum())
    return (
        f"Your last forecasts of the total centred on **{shown(float(np.median(made)))}**, and it "
        f"was {total:,}: {high} too high, {low} too low, {made.size - high - low} exact."
    )
