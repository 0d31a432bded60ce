from modules.kit.work.policies import (
    SECONDS_FIRST_TRY,
    SECONDS_SHORT,
    Entry,
    FirstTry,
    Policy,
    SecondTry,
)


def order_of(policy, waiting):
    taken = []
    while entry := policy.choose(waiting):
        waiting.remove(entry)
        taken.append(entry.asked)
    return taken


def mixed():
    tried = [SECONDS_SHORT, 0, SECONDS_FIRST_TRY, 0, SECONDS_FIRST_TRY, 0, SECONDS_SHORT]
    return [Entry(asked, seconds) for asked, seconds in enumerate(tried)]


def test_jobs_are_finished_in_the_order_in_which_they_were_asked_for():
    assert order_of(Policy(), mixed()) == [0, 1, 2, 3, 4, 5, 6]


def test_first_tries_come_from_both_ends_of_the_queue_and_before_second_tries():
    assert order_of(FirstTry(), mixed()) == [5, 1, 3, 4, 2]


def test_second_tries_go_to_the_newest_and_never_to_a_job_known_to_be_long():
    assert order_of(SecondTry(), mixed()) == [4, 2, 5, 3, 1]


def test_a_try_is_cut_short_only_for_an_untried_job_and_only_in_one_policy():
    untried, tried = [Entry(0)], [Entry(0, SECONDS_FIRST_TRY)]
    assert FirstTry().seconds_allowed(untried) == SECONDS_FIRST_TRY
    assert FirstTry().seconds_allowed(tried) == SECONDS_SHORT
    assert SecondTry().seconds_allowed(untried) == SECONDS_SHORT
