"""Bringing your own counts to the page."""

import csv
import io
import xml.etree.ElementTree as ET

import pytest
from playwright.sync_api import expect

from popdyn.examples import EXAMPLES
from tests.support.browser import PHONE, accessibility_faults


def upload(topic, content):
    file = {"name": "counts.csv", "mimeType": "text/csv", "buffer": content}
    topic.page.set_input_files("#upload input", file)
    topic.page.wait_for_url("**example=upload**")
    return topic.settle()


def test_a_file_is_read_asked_about_fitted_and_kept_over_a_reload(visit):
    topic = visit("?topic=data&method=exponential")
    rows = [f"{2000 + t};{2**t},000;{3**t}" for t in range(5)]
    upload(
        topic, "\r\n".join(["Zählung", "Jahr;Möwen;Füchse", *rows, "2005;ns;ns"]).encode("cp1252")
    )
    assert "“1,000” in “Möwen” is ambiguous" in topic.alerts[0]
    assert accessibility_faults(topic.page) == []
    topic.press("The decimal mark is a point")
    assert topic.plotted("Data")[1] == [1000, 2000, 4000, 8000, 16000]
    assert "Möwen is “ns”, not a number" in topic.page.inner_text("#sheets")
    assert topic.choose("count", "3").readout("lambda") == pytest.approx(3)
    topic.page.reload()
    topic.page.wait_for_selector("#figures .js-plotly-plot")
    assert topic.settle().readout("lambda") == pytest.approx(3)


def test_a_kept_fit_stays_with_its_file_and_is_named_in_what_is_saved(visit):
    topic = visit("?topic=data&method=exponential")

    def open_file(name, factor):
        rows = "".join(f"{t},{factor**t}\n" for t in range(5))
        file = {"name": name, "mimeType": "text/csv", "buffer": f"year,n\n{rows}".encode()}
        topic.page.set_input_files("#upload input", file)
        expect(topic.page.locator("[data-readout=lambda]")).to_have_text(str(factor))
        return topic.settle()

    open_file("<b>north.csv", 2).press("Keep this run")
    assert open_file("south.csv", 3).plotted("A")[1][-1] == pytest.approx(16)
    assert "A: Data = <b>north.csv" in ET.fromstring(topic.save("SVG")).itertext()
    topic.page.reload()
    assert "Run A cannot be shown" in topic.settle().sentence
    assert not topic.page.locator(".was").count()
    open_file("<b>north.csv", 2).choose("example", "yeast_carlson").page.reload()
    expect(topic.page.locator("dd:has([data-readout=lambda]) .was")).to_have_text("A: 2 per year")


def test_pasted_names_stay_text_in_the_page_the_chart_and_the_export(visit):
    topic = visit("?topic=data&view=table")
    topic.page.click("#paste-open")
    cells = [f"{t}\t{n}" for t, n in enumerate([5, 9, 16, 22, 27, 29])]
    topic.page.fill("dialog textarea", "\n".join(["=1+1\t<b>x</b>", *cells]))
    topic.press("Use these cells").page.wait_for_url("**example=upload**")
    assert "<b>x</b>" in topic.settle().page.inner_text(".preview thead")
    assert "<b>x</b>" in topic.chart().locator(".g-ytitle").text_content()
    headings, first, *_ = csv.reader(io.StringIO(topic.save("CSV", 1).decode("utf-8-sig")))
    assert (headings, first) == (["'=1+1", "<b>x</b>"], ["0", "5"])


def test_the_estimates_export_with_their_intervals(visit):
    topic = visit("?topic=data")
    rows = {row[0]: row[1:] for row in csv.reader(io.StringIO(topic.save("CSV", 2).decode()))}
    assert [float(cell) for cell in rows["k"][:3]] == pytest.approx([663.0, 659.4, 666.7], abs=0.1)


def test_fitting_by_eye_on_a_phone_brings_the_error_down(visit):
    topic = visit("?topic=data&view=eye", PHONE)
    topic.type("my_k", 663).type("my_r", 0.547).type("my_n0", 9.1)
    assert "within 5% of the least possible" in topic.sentence
    assert topic.plotted("Yours")[1][-1] == pytest.approx(
        EXAMPLES["yeast_carlson"].counts[-1], 0.01
    )


def test_the_sliders_take_the_scale_of_the_data(visit):
    topic = visit("?topic=data&view=eye&example=song_sparrow_mandarte")
    assert "Start near these data" in topic.sentence
    topic.press("Start near these data").drag("my_k", 0.2)
    assert 30 < float(topic.value("my_k")) < 50
    assert "Start near" not in topic.sentence


def test_a_student_picks_searches_and_compares_groups_whose_names_stay_text(visit):
    names = ["<b>a</b> & b=c#%", *(f"Lake {i}" for i in range(12))]
    rows = [
        f"{name},{t},{(10 + t % 2) * (i + 2) ** t}"
        for i, name in enumerate(names)
        for t in range(5)
    ]
    topic = upload(visit("?topic=data", PHONE), "\n".join(["site,day,n", *rows]).encode())
    assert "13 groups" in topic.alerts[0]
    assert accessibility_faults(topic.page) == []
    topic.choose("method", "exponential").press(names[0])
    assert topic.value("where") == f"site={names[0]}"
    assert topic.readout("lambda") == pytest.approx(2)
    assert topic.type("find", "11").choose("where", "site=Lake 11").readout(
        "lambda"
    ) == pytest.approx(14)
    topic.view("groups").type("find", "<b>, lake 3")
    assert f"r is clearly higher for Lake 3 than for {names[0]}" in topic.sentence
    assert accessibility_faults(topic.page) == []


def test_a_tab_does_not_swap_a_students_own_data_for_its_example(visit):
    topic = upload(visit("?topic=data"), b"day,A,B\n0,5,6\n1,9,8\n2,20,19\n3,31,30\n4,35,33")
    topic.page.reload()
    topic.page.wait_for_selector("#figures .js-plotly-plot")
    assert topic.settle().view("groups").value("example") == "upload"
    assert topic.press("Your own data").view("groups").value("example") == "upload"
