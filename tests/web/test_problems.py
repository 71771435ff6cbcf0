import pytest

from acceptance.web.problems import in_words
from acceptance.web.trial_forms import LABELS


@pytest.mark.parametrize(
    ("library", "page"),
    [
        (
            "Give --decimal point for the first, or --decimal comma for the second.",
            "Give point under “Decimal mark” for the first, or comma under “Decimal mark” for the second.",
        ),
        (
            "For a duration give --durations h:mm or --durations m:ss; a time of day needs its date.",
            "For a duration give h:mm or m:ss under “12:30 as a duration”; a time of day needs its date.",
        ),
        (
            "If it is that log, give --as day 1.csv. If its rows are other results, give --new.",
            "If it is that log, give day 1.csv under “Continues the log”. "
            "If its rows are other results, tick “A different log”.",
        ),
        ("It is a point, but --decimal gives a comma.", "It is a point, but “Decimal mark” gives a comma."),
        ("Correct it, or check --time-zone.", "Correct it, or check “Time zone”."),
        ("time_zone.csv is empty.", "time_zone.csv is empty."),
    ],
)
def test_a_remedy_names_the_field_and_not_the_flag(library, page):
    assert in_words(library, LABELS) == page
