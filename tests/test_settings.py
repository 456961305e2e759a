from typing import Literal, Optional

import pytest

from loftsman import InputError
from loftsman._settings import UserSettings, checked


class Tank(UserSettings):
    fill: float
    liquid: Literal["sea water", "oil"] = "oil"
    box: Optional[tuple[float, float]] = None
    slack: bool = False


class Case(UserSettings):
    deep_tanks: tuple[Tank, ...] = ()
    spare: dict[str, Tank] = {}  # noqa: RUF012


def test_keys_and_choices_may_be_typed_any_way():
    case = checked(Case, **{"Deep-Tanks": [{"FILL": 1, "liquid": "Sea-Water", "slack": True}]})
    assert case.deep_tanks == (Tank(fill=1, liquid="sea water", slack=True),)


@pytest.mark.parametrize(
    ("tank", "message"),
    [
        ({"fil": 1}, r"`deep_tanks\[2\].fil` is not a setting.*Did you mean `fill`"),
        ({}, r"`deep_tanks\[2\].fill` is missing"),
        ({"Fill": True}, r"`deep_tanks\[2\].fill` cannot be True"),
        ({"fill": 1, "box": [1]}, r"`deep_tanks\[2\].box` cannot be \[1\].*more values"),
        ({"fill": 1, "FILL": 2}, r"`deep_tanks\[2\]` is not right.*set twice"),
        (3, r"`deep_tanks\[2\]` cannot be 3.*table"),
    ],
)
def test_a_mistake_is_named_by_its_place(tank, message):
    with pytest.raises(InputError, match=message):
        checked(Case, deep_tanks=[{"fill": 0}, tank])


def test_a_named_table_is_part_of_the_place():
    with pytest.raises(InputError, match=r"`spare.aft.fill` cannot be 'x'"):
        checked(Case, spare={"aft": {"fill": "x"}})
