"""The explorers in real JupyterLab, started by `hplit lab`."""

import browsing
import pytest
from browsing import changed_by, drag, shown_value


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def lab(browser, folder):
    with browsing.lab(folder) as address:
        yield address


@pytest.fixture(scope="module")
def start(browser, lab):
    page, errors = browsing.open_notebook(browser, lab, "start.ipynb")
    yield page
    assert errors == []
    browsing.close(page)


def type_in(page, name, text):
    page.locator(f".hplit-{name} input").fill(text)
    page.keyboard.press("Enter")
    browsing.settle(page)


def test_main_explorer_fits_the_window(start):
    box = start.locator(".hplit-explorer").bounding_box()
    assert box["y"] + box["height"] < 876  # the status bar starts here
    assert shown_value(start, "lamb") == 1600


@pytest.mark.parametrize("name", ["lamb", "cutoff", "m", "n"])
def test_each_control_moves_the_curves(start, name):
    lamb, cutoff = shown_value(start, "lamb"), shown_value(start, "cutoff")
    changed = changed_by(start, lambda: drag(start, name, 45))
    assert {1, 4, 6} <= changed  # the trend, the cycle and the gain
    assert 0 not in changed  # the series and its axes stay
    assert shown_value(start, "lamb") != lamb
    assert (shown_value(start, "cutoff") == cutoff) == (name in "mn")


def test_impossible_setting_shows_a_message_and_keeps_the_picture(start):
    before = browsing.curves(start)
    type_in(start, "lamb", "-5")
    assert "above 0" in start.locator(".hplit-message").inner_text()
    assert browsing.curves(start) == before
    changed_by(start, lambda: type_in(start, "lamb", "1600"))
    assert start.locator(".hplit-message").count() == 0
