import pytest
from hypothesis import given
from hypothesis import strategies as st

from acceptance.figures import exact, figure, ordinal, percent, risk, round_down, round_up


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (figure(20128.6), "20,129"),
        (figure(71.6694), "71.67"),
        (figure(5.128e-7), "5.128e-07"),
        (figure(0), "0"),
        (exact(0.1 + 0.2), "0.3"),
        (percent(0.0998), "9.98%"),
        (percent(0.999996), "99.9996%"),
        (percent(1), "100%"),
        (risk(0.1000004, 0.1), "10.00004%"),
        (risk(0.09996, 0.1), "9.996%"),
        (risk(0.1, 0.1), "10%"),
        (" ".join(map(ordinal, (1, 2, 3, 11, 22, 113))), "1st 2nd 3rd 11th 22nd 113th"),
    ],
)
def test_figures_in_words(text, expected):
    assert text == expected


@given(st.integers(1, 50_000), st.integers(-(10**6), 10**6), st.integers(6, 12))
def test_a_risk_is_never_rounded_across_its_request(request, offset, place):
    requested = request / 100_000
    true = requested * (1 + offset / 10 ** (place + 1))
    assert (float(f"{float(risk(true, requested)[:-1]) / 100:.15g}") > requested) == (true > requested)


def test_rounding_ignores_float_dust():
    assert (round_up(0.1 + 0.2, 3), round_down(1 - 0.9, 3), round_up(20128.012, 5)) == (0.3, 0.1, 20129)
