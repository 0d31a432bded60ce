"""How much of a class's work a room holds, and how much each button would discard."""

from collections.abc import Iterable

from modules.classroom import rounds
from modules.classroom.activities import activity_of
from modules.classroom.activities.base import plural
from modules.classroom.room import QUESTION, Room, Round


def results(room: Room) -> str:
    """What the CSV holds, as in "12 answers and 3 rounds". Empty if there is nothing."""
    answers = sum(not attempt.round for attempt in room.attempts.values())
    played = 0
    for there in map(room.at, room.parts):
        if there.activity == QUESTION:
            answers += _moves(there.own_rounds)
        else:
            played += max(len(there.part.played) - 1, 0)
    return _listed((answers, "answer"), (played, "finished round"))


def discards(room: Room) -> dict[str, str]:
    """A sentence for each type of action that would discard something now."""
    games = [there for there in map(room.at, room.parts) if there.activity != QUESTION]
    left_out = sum(_moves([there.now, *there.undone]) for there in games)
    undone_rounds = sum(len(there.undone[not there.part.played :]) for there in games)
    ending = (
        _say("The data will leave out {} in rounds not finished.", (left_out, "move")),
        _say("The data will leave out {} that you undid.", (undone_rounds, "finished round")),
    )
    said = {"end": " ".join(filter(None, ending))}
    if room.activity == QUESTION:
        said["restart"] = _say("This clears {}.", (_moves(room.own_rounds), "answer"))
        return {action: sentence for action, sentence in said.items() if sentence}

    name, undone = activity_of(room).round_name, room.undone
    played = [room.rounds[each] for each in room.part.played]
    whole = (
        (max(len(played + undone) - 1, 0), f"finished {name}"),
        (_moves(played + undone), "move"),
    )
    later = (max(len(undone) - 1, 0), f"finished {name}"), (_moves(undone), "move")
    dropped = _say("This discards what you undid: {}.", *later)
    anew = _say(
        f"This {name} is played anew, and so is what you undid after it: {{}}. "
        "A move is kept if its player still has one to make.",
        *later,
    )
    unused = _say(f"{{}} made in this {name} will not count.", (len(room.moves), "move"))
    said |= {
        "restart": _say("This clears {}.", *whole),
        "settings": dropped,
        "next": "" if rounds.ahead(room) else anew,
        "count": f"{unused} {anew}".strip(),
        "replay": f"{unused} {dropped}".strip(),
    }
    return {action: sentence for action, sentence in said.items() if sentence}


def _moves(among: Iterable[Round]) -> int:
    return sum(len(each.moves) + len(each.forecasts) for each in among)


def _listed(*counts: tuple[int, str]) -> str:
    return " and ".join(plural(count, thing) for count, thing in counts if count)


def _say(sentence: str, *counts: tuple[int, str]) -> str:
    return sentence.format(listed) if (listed := _listed(*counts)) else ""
