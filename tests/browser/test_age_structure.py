import math

import pytest

pytestmark = pytest.mark.extra


def type_in_matrix(topic, label, text):
    box = topic.page.locator(f".leslie [aria-label^='{label}']")
    box.fill(text)
    box.press("Enter")
    topic.settle()


def test_the_matrix_can_be_edited_resized_and_restored_from_its_link(visit):
    topic = visit("?topic=age-structure&steps=200")
    type_in_matrix(topic, "Survival of class 1", "0,4")
    assert topic.readout("net_reproduction") == pytest.approx(1.4)
    totals = topic.plotted()[1]
    assert totals[:2] == [20, 8]
    assert totals[-1] == pytest.approx(1000 * math.log(1.4), rel=1e-4)

    type_in_matrix(topic, "Survival of class 2", "1.5")
    assert "survival" in topic.alerts[0]
    assert topic.readout("net_reproduction") == pytest.approx(1.4)

    topic.press("Add a class")
    assert (topic.value("fertility"), topic.value("survival")) == ("0_2_3_3", "0.4_0.5_0.5")
    type_in_matrix(topic, "Fertility of class 4", "10")
    topic.page.reload()
    assert topic.settle().readout("net_reproduction") == pytest.approx(2.4)

    topic.press("Remove the last").press("Remove the last").view("cycle")
    assert topic.page.locator("#figures .drawing > svg circle").count() == 2
    assert topic.page.get_by_role("button", name="Remove the last").count() == 0


def test_a_starting_mix_and_staying_can_be_typed_into_the_sheet(visit):
    topic = visit("?topic=age-structure&crowding=0")
    for x in (1, 2, 3):
        type_in_matrix(topic, f"Start in class {x}", "10")
    assert topic.plotted()[1][:2] == [30, 50 + 6 + 5]

    type_in_matrix(topic, "Staying in class 3", "0.75")
    assert topic.readout("net_reproduction") == pytest.approx(1.2 + 0.9 * 4)
    assert topic.press("Add a class").value("survival") == "0.6_0.5_0.25"
