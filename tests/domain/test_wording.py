import pytest

from swabs_xl import Parameters
from swabs_xl.domain.problem import currency_of
from swabs_xl.domain.text.wording import grouped, in_currency, money, percent, rough_money


def test_digits_are_grouped_the_indian_way():
    assert [grouped(n) for n in (0, 999, 1000, 123456, 121403144)] == [
        "0",
        "999",
        "1,000",
        "1,23,456",
        "12,14,03,144",
    ]


def test_a_promise_is_never_rounded_down():
    assert rough_money(210_001, round_up=True) == "₹2.11 lakh"
    assert percent(1e-7) == "0.001 %"
    assert percent(0.0017) == "0.170 %"


@pytest.mark.parametrize(
    ("rules", "amount", "exact", "rough"),
    [
        ({}, 1_846_000.4, "₹18,46,000", "₹18.46 lakh"),
        ({"transport_cost": 0.4}, 0.4, "₹0.40", "₹0.40"),
        ({"currency": "€"}, 1_846_000.4, "€1,846,000.40", "€1.85 million"),
        ({"currency": "EUR"}, 184_600.4, "€184,600.40", "€184,600"),
        ({"currency": "usd"}, 2.5e9, "$2,500,000,000", "$2.50 billion"),
        ({"currency": "yen"}, 1234.6, "¥1,235", "¥1,235"),
        ({"currency": "PKR"}, 1e7, "PKR 1,00,00,000", "PKR 1.00 crore"),
        ({"currency": "zł"}, 12.336, "zł 12.34", "zł 12.34"),
    ],
)
def test_one_value_decides_how_money_is_written(rules, amount, exact, rough):
    with in_currency(currency_of(Parameters(**rules))):
        assert (money(amount), rough_money(amount)) == (exact, rough)
    assert money(100_000) == "₹1,00,000"
