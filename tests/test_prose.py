from acceptance.prose import article, for_page, slug


def test_the_article_follows_the_sound_of_a_number():
    counts = (1, 8, 11, 18, 80, 110, 180, 800, 1100, 8000, 11_000)
    assert [count for count in counts if article(count) == "an"] == [8, 11, 18, 80, 800, 8000, 11_000]


def test_a_page_keeps_tabs_and_lines_and_no_other_control():
    assert for_page("a\tb\r\nc\x1b\u202e\ud800d") == "a\tb\nc   d"


def test_a_slug_is_cut_without_a_trailing_dash():
    assert [slug(title, 6) for title in ("../Насос A", "Pump 7", "?")] == ["насос", "pump-7", ""]
