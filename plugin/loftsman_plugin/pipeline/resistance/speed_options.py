"""The options for the speeds, the water and the allowances, which `resistance` and `bulb` share."""

from __future__ import annotations

from typing import Any, TypeVar

from loftsman._messages import Note
from loftsman._settings import checked
from loftsman.cases.number_lists import is_list, numbers
from loftsman.errors import InputError, SettingError
from loftsman.resistance.settings import FASTEST, MOST_SPEEDS, SLOWEST, SpeedSettings
from loftsman_plugin.pipeline.water import water_density, water_height

# In m/s.
KNOT = 1852 / 3600

_Settings = TypeVar("_Settings", bound=SpeedSettings)


def speed_values(
    typed: dict[str, Any], most_speeds: int = MOST_SPEEDS, slowest: float = SLOWEST
) -> tuple[dict[str, Any], list[Note]]:
    """The values for the settings, and notes on how they were understood. Other options stay as they were typed."""
    name, height = water_height(typed["waterline"], typed["draft"])
    if is_list(height):
        raise refusal(name, height, "Give one number, such as 4.5")
    factor, notes = _form_factor(typed["form_factor"])
    values = {
        **{key: text for key, text in typed.items() if key not in ("froude", "knots")},
        **_speeds(typed["froude"], typed["knots"], most_speeds, slowest),
        name: numbers(height, f"--{name}")[0],
        "density": water_density(typed["density"]),
        "form_factor": factor,
    }
    return {key: value for key, value in values.items() if value is not None}, notes


def checked_options(model: type[_Settings], values: dict[str, Any], typed: dict[str, Any]) -> _Settings:
    """The settings. An error names the option and the text that the user typed, and not the library's setting."""
    try:
        return checked(model, **values)
    except SettingError as error:
        if error.setting in typed:
            raise refusal(error.setting, typed[error.setting], error.remedy) from None
        raise


def refusal(setting: str, text: str, remedy: str) -> InputError:
    """The error for an option's text, which is shown as it was typed."""
    return InputError(f"--{setting.replace('_', '-')} cannot be {text!r:.80}", remedy)


def _speeds(froude: str | None, knots: str | None, most: int, slowest: float) -> dict[str, list[float]]:
    """The setting `froude`, or `speed` in m/s, from the one of the two options that is given."""
    if (froude is None) == (knots is None):
        raise InputError(
            "the speeds are not given" if froude is None else "--froude and --knots are both given",
            "Give either --froude or --knots, as one number, a,b,c or start:stop:step",
        )
    option, text = ("--knots", str(knots)) if froude is None else ("--froude", froude)
    values = numbers(text, option)
    if len(values) > most:
        raise InputError(f"{option} lists over {most} speeds", "Give fewer, or a longer step")
    if froude is None:
        if min(values) <= 0:
            raise InputError(f"--knots cannot be {text!r:.80}", "Give speeds over 0")
        return {"speed": [value * KNOT for value in values]}
    if min(values) < slowest or max(values) > FASTEST:
        raise InputError(
            f"--froude cannot be {text!r:.80}",
            f"Give Froude numbers from {slowest:g} to {FASTEST:g}. A speed in knots is given with --knots",
        )
    return {"froude": values}


def _form_factor(text: str | None) -> tuple[float | str | None, list[Note]]:
    """1 + k, and any note. Both k and 1 + k go by this name, but no hull has less friction than a flat plate."""
    try:
        k = float(str(text))
    except ValueError:
        return text, []
    if 0 <= k < 1:
        return 1 + k, [Note("form-factor-as-k", f"--form-factor {k:g} is taken as k, so 1 + k is {1 + k:g}.")]
    return k, []
