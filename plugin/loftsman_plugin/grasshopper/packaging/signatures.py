"""A script's RunScript signature, which Rhino reads and rewrites to keep it in step with the component's inputs."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging.script_component import HINTS, Parameter

_COLLECTIONS = {"item": "{}", "list": "System.Collections.Generic.List[{}]", "tree": "Grasshopper.DataTree[{}]"}


def in_rhinos_form(script: str, inputs: Sequence[Parameter]) -> str:
    """The script with its RunScript line as Rhino would write it. Its arguments must match the `inputs`.

    Rhino annotates neither the result nor a plain object, which the source does for the type checker's sake.
    """
    method = _run_script(script)
    wanted = [f"{parameter.name}: {_annotation(parameter)}" for parameter in inputs]
    if [ast.unparse(argument) for argument in method.args.args[1:]] != wanted:
        raise InputError("RunScript's arguments are not metadata.json's inputs", f"Make them {', '.join(wanted)}")
    lines = script.split("\n")
    last = method.returns or method.args.args[-1]
    end = next(row for row in range(last.lineno, len(lines) + 1) if lines[row - 1].rstrip().endswith(":"))
    arguments = ", ".join(["self", *(argument.removesuffix(": object") for argument in wanted)])
    lines[method.lineno - 1 : end] = [f"{' ' * method.col_offset}def RunScript({arguments}):"]
    return "\n".join(lines)


def _run_script(script: str) -> ast.FunctionDef:
    try:
        tree = ast.parse(script, feature_version=(3, 9))
    except SyntaxError as error:
        raise InputError(f"it is not Python 3.9 ({error.msg})", "Correct it", f"line {error.lineno}") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == "RunScript":
            return node
    raise InputError("it has no RunScript", "Add that method to a subclass of GH_ScriptInstance")


def _annotation(parameter: Parameter) -> str:
    type_name = HINTS[parameter.hint][1]
    if not type_name.startswith("Rhino."):
        type_name = "object" if parameter.hint == "none" else parameter.hint
    return _COLLECTIONS[parameter.access].format(type_name)
