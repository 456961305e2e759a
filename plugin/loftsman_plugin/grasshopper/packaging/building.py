"""Building a .ghuser from each folder of `loftsman_ghuser`, and reading one back."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import loftsman
import loftsman_ghuser
from loftsman.errors import InputError, located
from loftsman_plugin.grasshopper.packaging.binary_archive import read_binary, write_binary
from loftsman_plugin.grasshopper.packaging.canvas import place_component
from loftsman_plugin.grasshopper.packaging.chunks import chunk, guid_for
from loftsman_plugin.grasshopper.packaging.script_component import (
    ACCESS,
    HINTS,
    SCRIPT_COMPONENT,
    Component,
    Parameter,
    component_chunk,
    component_in,
)
from loftsman_plugin.grasshopper.packaging.signatures import in_rhinos_form

SOURCES = Path(loftsman_ghuser.__file__).parent


def built_components() -> dict[str, bytes]:
    """The contents of each .ghuser, by the name of its folder."""
    folders = {script.parent.name: script.parent for script in SOURCES.glob("*/code.py")}
    return {name: built_component(folders[name]) for name in sorted(folders)}


def component_files() -> dict[str, bytes]:
    """The same by file name, which must not be another plug-in's if they are dropped into one folder."""
    return {f"Loftsman_{name}.ghuser": data for name, data in built_components().items()}


def built_component(folder: Path) -> bytes:
    """The contents of the .ghuser for one component's folder."""
    with located(folder):
        try:
            metadata = json.loads((folder / "metadata.json").read_bytes())
            component = _component(folder, metadata)
            category, subcategory, exposure = (metadata[key] for key in ("category", "subcategory", "exposure"))
        except OSError as error:
            remedy = "A component needs code.py, metadata.json and icon.png"
            raise InputError(f"{Path(error.filename).name} cannot be read ({error.strerror})", remedy) from None
        except json.JSONDecodeError as error:
            raise InputError(f"metadata.json is not JSON ({error})", "Correct it") from None
        except KeyError as error:
            raise InputError(f"metadata.json has no {error}", "Add it") from None
    container = component_chunk(
        "UserObject", component, f"component/{folder.name}", place_component(component, (0, 0), {})
    )
    user_object = chunk(
        "UserObject",
        BaseID=SCRIPT_COMPONENT,
        Category=category,
        Description=component.description,
        Exposure=exposure,
        Icon=component.icon,
        InstanceGuid=guid_for("user object", folder.name),
        Name=component.name,
        NickName=component.nickname,
        Object=write_binary(container),
        SubCategory=subcategory,
    )
    return write_binary(user_object)


def read_component(data: bytes) -> Component:
    """The script component in a .ghuser."""
    user_object = read_binary(data)
    if user_object.values("BaseID") != (SCRIPT_COMPONENT,):
        raise InputError("this is not the .ghuser of a Rhino 8 script component", "Give one that Loftsman built")
    return component_in(read_binary(user_object.value("Object", bytes)))


def _component(folder: Path, metadata: dict[str, Any]) -> Component:
    """The component that a folder's code.py, icon.png and metadata describe."""
    inputs = tuple(map(_parameter, metadata["ghpython"]["inputParameters"]))
    source = (folder / "code.py").read_text("utf-8").replace("{{version}}", loftsman.__version__)
    with located("code.py"):
        script = in_rhinos_form(source, inputs)
    return Component(
        name=metadata["name"],
        nickname=metadata["nickname"],
        description=metadata["description"],
        script=script,
        inputs=inputs,
        outputs=tuple(map(_parameter, metadata["ghpython"]["outputParameters"])),
        icon=(folder / "icon.png").read_bytes(),
    )


def _parameter(stated: dict[str, str]) -> Parameter:
    access, hint = stated.get("scriptParamAccess", "item"), stated.get("typeHintID", "none")
    for value, known in ((access, ACCESS), (hint, tuple(HINTS))):
        if value not in known:
            raise InputError(f"{value!r} is not known", f"Use one of {', '.join(known)}", stated["name"])
    return Parameter(stated["name"], stated["description"], access, hint)
