"""Answer boxes, alone on a page in Chromium."""

import pytest

from ifdlab.widgets import ask


def reply(page, typed):
    page.get_by_role("textbox").fill(typed)
    page.get_by_role("textbox").press("Enter")
    return page.get_by_role("status").inner_text()


@pytest.mark.parametrize(
    ("answer", "right", "wrong"),
    [
        (2 / 3, ["0.67", ".667", "0,67", " 2 / 3 ", "67%"], ["0.7", "0.66", "67", "0"]),
        (1250, ["1250", "1,250", "1 250", "1.25e3"], ["1251", "125"]),
        (-0.125, ["-0.125", "\u22120,125", "-1/8"], ["0.125"]),
        (0, ["0", "0.0"], ["0.01"]),
    ],
)
def test_numbers_as_people_type_them(show, answer, right, wrong):
    page = show(ask("How much?", answer))
    assert all(reply(page, typed).startswith("Right") for typed in right)
    assert all(reply(page, typed).startswith("Not yet") for typed in wrong)
    for typed in ["", "ducks", "1/0", "1/", "1/2/3"]:
        assert reply(page, typed).startswith("Type one number")


def test_a_slip_gets_its_own_reply_as_text(show):
    page = show(ask("<b>How many?</b>", 20, slips={15: "<b>Křivan</b> would frown."}))
    assert reply(page, "15") == "Not yet. <b>Křivan</b> would frown."
    assert page.locator("b").count() == 0


def test_a_choice_by_keyboard(show):
    page = show(ask("Which?", "up", options={"down": "Look again.", "up": "It rises."}))
    status, check = page.get_by_role("status"), page.get_by_role("button", name="Check")
    check.press("Enter")
    assert status.inner_text() == "Pick one first."
    page.get_by_label("down").press("Space")
    check.press("Enter")
    assert status.inner_text() == "Not yet. Look again."
    page.get_by_label("down").press("ArrowDown")
    check.press("Enter")
    assert status.inner_text() == "Right. It rises."


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"answer": float("nan")}, "finite"),
        ({"answer": 0.5, "slips": {0.501: "no"}}, "passes for the answer"),
        ({"answer": "up", "options": {"down": ""}}, "must be one of"),
        ({"answer": "up", "options": ["up"]}, "a dict"),
    ],
)
def test_an_authors_mistakes_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ask("Question", **arguments)
