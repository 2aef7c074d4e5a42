from swabs_xl.domain.wording import grouped, percent, rough_rupees


def test_digits_are_grouped_the_indian_way():
    assert [grouped(n) for n in (0, 999, 1000, 123456, 121403144)] == [
        "0",
        "999",
        "1,000",
        "1,23,456",
        "12,14,03,144",
    ]


def test_a_promise_is_never_rounded_down():
    assert rough_rupees(210_001, round_up=True) == "₹2.11 lakh"
    assert percent(1e-7) == "0.001 %"
    assert percent(0.0017) == "0.170 %"
