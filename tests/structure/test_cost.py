"""Chapter 8 of Deli's thesis. It rounds the size factor to 1.137, so its costs are 0.006 % low."""

import pytest

from loftsman import retrofit_cost
from loftsman.economics.costing import payback_months, present_value
from loftsman.economics.settings import CostSettings
from loftsman.errors import InputError
from messages import warning_codes

SHIP, SAVING = (21_700, 6_900_000), 235_428.4
OPTIONS = ("cost", "--added-steel", 21.7, "--displacement", 6900)


@pytest.mark.parametrize(
    ("factor", "hours", "total", "printed", "exact", "months"),
    [
        (1, 2856.03, 2923.73, 160_986.41, 160_996.04, 8.535),
        ("Naval research", 3570.03, 3637.74, 195_544.31, 195_556.35, 10.449),
        ("2", 5712.05, 5779.75, 299_218.02, 299_237.28, 16.379),
    ],
)
def test_the_three_type_factors(factor, hours, total, printed, exact, months):
    found = retrofit_cost(*SHIP, type_factor=factor, annual_saving=SAVING)
    assert found.size_factor == pytest.approx(1.13708, abs=1e-5)
    assert found.cost == pytest.approx(exact, abs=0.01)
    figures = found.building_hours, found.building_hours + found.curving_hours, found.cost, found.payback_months
    assert figures == pytest.approx((hours, total, printed, months), rel=1e-4)
    assert (found.material, found.overheads - found.labour) == pytest.approx((17_360, 347.2))


def test_fuel_and_emissions():
    found = retrofit_cost(*SHIP, power=5.3e6, gain="5.88%", hours=3827)
    assert (found.fuel, found.annual_saving) == pytest.approx((280_271.9, SAVING), abs=0.1)
    assert (found.co2, found.nox) == pytest.approx((753_931, 13_419), abs=1)
    assert found.fuel / (0.235 * 3827) == pytest.approx(311.64)
    dearer = retrofit_cost(*SHIP, power=5.3e6, gain=0.0588, hours=3827, fuel_price=0.85)
    assert dearer.annual_saving == pytest.approx(238_231, abs=1)


def test_the_hours_of_a_route():
    route = {"added_steel": 1, "displacement": 100, "power": 1, "gain": 0.1, "distance": 465, "knots": 13.61}
    assert [CostSettings(**route, trips=each).hours_a_year for each in (1, 56)] == pytest.approx(
        [68.33, 3826.6], rel=1e-4
    )


def test_the_value_after_sixty_months():
    assert present_value(235_428, 12 * 0.00833, 60) - 161_000 == pytest.approx(762_461, abs=1)
    assert present_value(235_428, 0.1, 60) - 161_000 == pytest.approx(762_375, abs=1)
    monthly = sum(SAVING / 12 / (1 + 0.1 / 12) ** month for month in range(1, 61))
    assert retrofit_cost(*SHIP, annual_saving=SAVING).net_present_value == pytest.approx(monthly - 160_996.04)


def test_with_no_interest():
    assert (payback_months(100, 50, 0), present_value(50, 0, 24)) == (24, 100)
    assert (payback_months(100, 50, 1e-323), payback_months(100, 1e-320, 0)) == (24, None)


def test_the_sensitivity():
    rows = {(row.name, row.factor): row for row in retrofit_cost(*SHIP, annual_saving=SAVING).sensitivity}
    assert (rows["type_factor", 1.25].cost, rows["type_factor", 1.25].payback_months) == pytest.approx(
        (195_556.35, 10.449), rel=1e-4
    )
    assert rows["steel_price", 0.75].cost == pytest.approx(160_996.04 - 0.25 * 17_360 * 1.02 * 1.1)


def test_the_command(command):
    result = command(*OPTIONS, "--type-factor", 1, "--annual-saving", SAVING, "--interest", 0.1).json
    assert (result["schema"], result["warnings"]) == (1, [])
    assert (result["cost"], result["payback_months"]) == pytest.approx((160_996.04, 8.535), rel=1e-4)


@pytest.mark.parametrize(
    ("saving", "code"), [(16_099, "saving-below-interest"), (0, "nothing-saved"), (-5, "nothing-saved")]
)
def test_a_saving_that_never_pays_back_says_so(command, saving, code):
    result = command(*OPTIONS, "--annual-saving", saving).json
    assert result["payback_months"] is None and warning_codes(result) == [code]
    assert "never pays back" in command(*OPTIONS, "--annual-saving", saving, as_json=False).stdout


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({"interest": 10}, "or a percentage"),
        ({"type_factor": "fery"}, "Did you mean ferry"),
        ({"gain": 0.05}, "all of `power`"),
        ({"annual_saving": 1, "power": 1e6, "gain": 0.05, "hours": 100}, "either `annual_saving`"),
        ({"power": 1e6, "gain": 0.05, "distance": 5000, "knots": 10, "trips": 20}, "more than a year"),
        ({"intrest": 0.1}, "Did you mean `interest`"),
    ],
)
def test_what_is_refused(rates, message):
    with pytest.raises(InputError, match=message):
        retrofit_cost(*SHIP, **rates)
