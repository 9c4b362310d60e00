"""What people are told of a log that was changed, or has lost something."""

import pytest

from daq import events as e
from daq.log.changes import Changes, printable
from daq.log.losses import check_losses, describe_losses

LOST = e.LostEvents(4, 4, "2026-03-02T09:15:07+01:00", "2026-03-02T09:18:41+01:00")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("events", "removed", 4, 4), "Event 4: removed."),
        (("samples", "removed", 4, 9), "Samples 4 to 9: removed."),
        (("samples", "changed", 60, 60, "fwd"), "Sample 60: changed (fwd)."),
        (
            ("events", "changed", 2, 5, "Noted"),
            "Events 2 to 5: changed or renumbered (the first is Noted).",
        ),
        (("head", "changed"), "The head: changed."),
        (("link", "dropped"), '"link": dropped from the database.'),
    ],
)
def test_a_change_is_one_sentence(change, message):
    (changes := Changes()).add(*change)
    assert changes.listed[0].message == message


def test_neighbouring_rows_count_as_one_change_whether_listed_or_not():
    changes = Changes()
    for first in range(10, 240, 10):
        for row in (first, first + 1, first + 2):
            changes.add("samples", "changed", row, row)
    changes.add("events", "changed", 233, 233)
    assert [(each.first, each.last) for each in changes.listed] == [
        *((first, first + 2) for first in range(10, 210, 10)),
        (233, 233),
    ]
    assert changes.unlisted == 23 - 20


def test_sixty_changes_are_listed_at_most():
    changes = Changes()
    for number in range(70):
        changes.add(f"table {number}", "added")
    assert (len(changes.listed), changes.unlisted) == (60, 10)


def test_text_from_the_file_is_cut_to_two_lines_of_a_terminal():
    assert (printable("x" * 160), printable("x" * 161)) == ("x" * 160, "x" * 160 + "…")


def test_each_loss_is_told_with_its_numbers_and_times():
    lost_events = (LOST, e.LostEvents(7, 9, LOST.to_wall, ""))
    recovered = e.Recovered("log", lost_events, ((5, 5, ""), (20, 31, "")))
    assert list(describe_losses(recovered)) == [
        "Event 4 was lost, after 2026-03-02 09:15:07 and before 2026-03-02 09:18:41.",
        "Events 7 to 9 were lost, after 2026-03-02 09:18:41.",
        f"Raw samples lost: {1 + 12}.",
    ]
    [words] = describe_losses(e.Recovered("log", end_known=False))
    assert "last events may be lost" in words


NOTHING, SAMPLES = e.Recovered("log"), e.Recovered("log", lost_samples=((1, 2, ""),))
EVENTS, CHECKED = e.Recovered("log", (LOST,)), e.Recovered("log", checked_by="Berg")


@pytest.mark.parametrize(
    ("recoveries", "outcomes"),
    [
        ([NOTHING], []),
        ([SAMPLES], [("note", "No result depends")]),
        ([EVENTS], [("action", "--checked-by NAME")]),
        ([EVENTS, CHECKED], [("note", "Berg has compared")]),
        ([CHECKED, EVENTS], [("action", "--checked-by NAME")]),
    ],
)
def test_lost_events_ask_for_action_until_they_have_been_checked_since(recoveries, outcomes):
    checks = check_losses([e.Record(1, 0.0, "", each) for each in recoveries], "4.2")
    for check, (severity, words) in zip(checks, outcomes, strict=True):
        assert check.severity == severity and words in check.advice
