"""Using the report: the selection, the address, the drawing, a phone, the keyboard and print."""

import re

import pytest

from tests.analysis.report.reading import chosen, cut_off, look_up, rows, texts

pytestmark = pytest.mark.slow


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def focused(page):
    return page.evaluate("document.activeElement.textContent")


def test_one_selection_is_shared_by_all_parts_and_by_the_address(visit, by_class, ratings):
    page = visit(by_class)
    page.locator("#table td.reason").nth(4).click()
    name = by_class.table("ranking.csv")[4]["node"]
    for part in ("#answer", "#table", "#drawing-choice"):
        assert texts(page, f"{part} [aria-current=true]") == [name]
    assert chosen(page) == page.text_content("#drawing .chosen-name") == name

    for name in (ratings.disliked, ratings.hub):
        look_up(page, name)
        page.reload()
        assert chosen(page) == name
    page.go_back()
    assert chosen(page) == ratings.disliked


def test_after_back_the_filters_that_look_set_are_applied(visit, by_class, ratings):
    page = visit(by_class)
    kinds = page.get_by_label("Nodes to show")
    kinds.select_option("kind:ring")
    page.click("#table th:has-text('Partners') button")
    kinds.select_option("")
    assert rows(page, "#table", everything=False)[0]["Node"] == ratings.hub
    for step in (page.go_back, page.reload):
        step()
        assert kinds.input_value() == "kind:ring"
        shown = rows(page, "#table")
        assert {row["Node"] for row in shown} == set(ratings.ring)
        degrees = [int(row["Partners"]) for row in shown]
        assert degrees == sorted(degrees, reverse=True)


def test_an_address_that_names_no_node_says_so(visit, by_class):
    page = visit(by_class, "node=nobody&show=nonsense&group=99&sort=what")
    assert "No node matches “nobody”" in page.inner_text("#panel")
    assert len(rows(page, "#table", everything=False)) == 10


def test_the_keyboard(visit, by_class, ratings):
    page = visit(by_class)
    look_up(page, "THE-END")
    assert chosen(page) == ratings.long_name
    look_up(page, "e11")  # the whole of one name, without its accent, and a part of ten others
    assert chosen(page) == "é11"
    assert page.text_content("#matches [role=status]") == "11 nodes found"
    look_up(page, "11")
    assert chosen(page) == "é11"
    page.keyboard.press("Tab")
    second = focused(page)
    page.keyboard.press("Space")
    assert chosen(page) == focused(page) == second == texts(page, "#matches .node")[1]

    page.press("#table .more button", "Enter")
    assert focused(page) == by_class.table("ranking.csv")[10]["node"]
    page.press("#table th:has-text('Kind') button", "Space")
    assert focused(page) == "Kind"
    page.press("#panel-partners .node", "Enter")
    assert page.evaluate("document.activeElement.id") == "panel-title"


def test_the_drawing_has_a_legend_and_marks_only_what_is_flagged(visit, by_class, ratings):
    page = visit(by_class, "node=é77")
    classes = sorted(set(ratings.people["class"]))
    assert sorted(texts(page, "#legend bdi")) == [f"class {name}" for name in classes]
    swatches = page.locator("#legend .swatch").evaluate_all(
        "all => all.map(each => each.style.background)"
    )
    assert len(set(swatches)) == len(classes)
    assert set(texts(page, "#drawing .disc-name")) <= {*classes, "ring 1"}

    n_flagged = sum(row["outlier"] == "true" for row in by_class.nodes.values())
    dots = page.locator("#drawing .everyone .dots").evaluate_all(
        "all => all.map(each => each.getAttribute('d'))"
    )
    assert page.locator("#drawing .everyone .flag").count() == n_flagged
    assert len(set(re.findall("M[^M]+", "".join(dots)))) == 300 - n_flagged
    assert page.locator("#drawing .chosen .flag").count() == 0
    assert page.get_attribute("#drawing .own-links", "d").count("M") == len(ratings.partners("é77"))


def test_the_drawing_zooms_moves_and_chooses(visit, by_class):
    page = visit(by_class, "node=é77")
    page.click("#to-drawing")
    place = middle(page, "#drawing .chosen circle")
    look_up(page, "é200")
    page.click("#to-drawing")
    page.mouse.click(*place)
    assert chosen(page) == "é77"

    radius = float(page.get_attribute("#drawing .disc", "r"))
    for _ in range(3):
        page.click("#zoom-in")
    assert float(page.get_attribute("#drawing .disc", "r")) == pytest.approx(8 * radius)
    assert len(texts(page, "#drawing .name")) > 5
    x, y = middle(page, "#drawing .chosen circle")
    page.mouse.move(x + 30, y + 30)
    page.mouse.down()
    page.mouse.move(x + 130, y + 30)
    page.mouse.up()
    page.press("#drawing", "ArrowDown")
    assert middle(page, "#drawing .chosen circle") == pytest.approx((x + 100, y - 60), abs=1)
    assert chosen(page) == "é77"
    page.keyboard.down("Control")
    page.mouse.wheel(0, 2000)
    page.wait_for_selector("#drawing:not(.zoomed)")
    assert float(page.get_attribute("#drawing .disc", "r")) == pytest.approx(radius)


def test_on_a_phone_a_tap_opens_the_panel_in_view(visit, by_class, ratings):
    page = visit(by_class, width=390)
    assert not page.locator("#panel").is_visible()
    assert cut_off(page) == []
    for close in (page.locator("#close-panel").click, page.go_back):
        row = page.locator("#table .node").nth(6)
        row.click()
        assert 0 < page.locator("#panel-title").bounding_box()["y"] < 100
        close()
        assert not page.locator("#panel").is_visible()
        assert focused(page) == row.text_content()


@pytest.mark.parametrize(("width", "medium"), [(390, "screen"), (1280, "screen"), (680, "print")])
def test_nothing_is_cut_off(visit, by_class, ratings, width, medium):
    page = visit(by_class, "group=1", width=width)
    for name in (ratings.long_name, ratings.disliked, ratings.hub):
        page.emulate_media(media="screen")
        page.keyboard.press("Escape")
        look_up(page, name)
        page.emulate_media(media=medium)
        assert page.locator("#panel-reason").is_visible()
        assert cut_off(page) == []
        label, frame = (page.locator(each).bounding_box() for each in (".chosen-name", "#drawing"))
        assert label["width"] < frame["width"] + 8
        assert page.text_content(".chosen-name")[-7:] == name[-7:]


def test_a_right_to_left_name_does_not_reorder_its_line(visit, by_class, ratings):
    page = visit(by_class)
    look_up(page, ratings.disliked)
    name = page.locator("#panel-title bdi")
    style = name.evaluate(
        "name => [getComputedStyle(name).direction, getComputedStyle(name).unicodeBidi]"
    )
    assert style == ["rtl", "isolate"]


def test_two_fingers_zoom_the_drawing(visit, by_class):
    page = visit(by_class, width=390)
    page.locator("#drawing").scroll_into_view_if_needed()
    radius, (x, y) = float(page.get_attribute("#drawing .disc", "r")), middle(page, "#drawing")
    screen = page.context.new_cdp_session(page)
    for event, reach in (("touchStart", 40), ("touchMove", 80), ("touchMove", 120)):
        fingers = [{"x": x + side * reach, "y": y, "id": side + 1} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert float(page.get_attribute("#drawing .disc", "r")) == pytest.approx(3 * radius, rel=0.05)
