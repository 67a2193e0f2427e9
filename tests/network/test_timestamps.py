"""Dates and times of day in text."""

import numpy as np
import pytest

from nx_flowstability._network.timestamps import as_timestamps


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-13 14:00 UTC+02:00",
        "Wed Mar 13 2024 14:00:00 GMT+0200 (Eastern European Standard Time)",
        "2024-03-13 17:30 GMT+5:30",
        "2024-03-13 9am UTC-3",
        "2024-03-13 07:00 EST",
        "Wed Mar 13 13:00:00 CET 2024",
        "2024-03-13 13:00:00 +0100 CET",
        "Wed, 13 Mar 2024 04:00:00 -0800",
    ],
)
def test_a_zone_has_the_sign_that_people_mean(text):
    assert as_timestamps([text], str).format(0) == "2024-03-13T12:00:00Z"


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        ("2024-03-13 09", "2024-03-13T09:00:00"),
        ("13/03/2024 09h30", "2024-03-13T09:30:00"),
        ("13 Mar 2024 0930", "2024-03-13T09:30:00"),
        ("13 Mar 2024", "2024-03-13T00:00:00"),
        (np.datetime64("2024"), "2024-01-01T00:00:00"),
        ("1890-01-01 00:19:32+00:19:32", "1890-01-01T00:00:00Z"),
    ],
)
def test_hours_without_a_colon_and_other_rare_forms_are_read(time, expected):
    assert as_timestamps([time], str).format(0) == expected
