from tests.public import RECORD, surface


def test_nothing_public_is_lost_and_nothing_is_added_by_accident():
    recorded, now = set(RECORD.read_text("utf-8").splitlines()), set(surface())
    assert sorted(recorded - now) == [], "Programs rely on these. Bring them back."
    assert sorted(now - recorded) == [], (
        "These would be kept for ever. If that is meant: python -m tests.public"
    )
