"""What `loftsman resistance --out` writes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Callable, Union

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman.formats.results.flow_meshes import Field, hull_field, water_field
from loftsman.formats.results.flow_writing import write_fields_3dm, write_vtu
from loftsman.resistance.result_meshes import panel_triangles
from loftsman.resistance.results import Resistance
from loftsman_plugin.pipeline.records import Record, array_csv, as_json, figure_columns, records_csv
from loftsman_plugin.report.resistance.flow_colours import colours, height_limit, pressure_limit
from loftsman_plugin.report.resistance.pages import resistance_report

# By name: a file's content, or a function that writes it.
_Files = dict[str, Union[bytes, Callable[[Path], None]]]


def resistance_files(result: Record, runs: Sequence[Resistance]) -> _Files:
    """The tables and the report, and a folder for each speed that has a flow."""
    # The number keeps apart speeds whose Froude numbers round alike.
    folders = [f"speeds/{number:03d}_fn{run.froude:.3f}" for number, run in enumerate(runs, 1)]
    files: _Files = {
        "resistance.json": as_json(result).encode(),
        "resistance.csv": records_csv(result["speeds"], figure_columns(result["speeds"][0])),
        "report.html": resistance_report(result, runs, folders).encode(),
    }
    for folder, run in zip(folders, runs):
        if run.waves:
            files |= {f"{folder}/{name}": content for name, content in _flow_files(run).items()}
    return files


def _flow_files(run: Resistance) -> _Files:
    hull, water = hull_field(run), water_field(run)
    return {
        "wave_profile.csv": array_csv(("x", "height"), run.profile),
        "wave_pattern.csv": array_csv(("block", "column", "strip", "x", "y", "height"), _pattern(run)),
        "hull_pressure.csv": array_csv(("x", "y", "z", "nx", "ny", "nz", "area", "cp"), _pressures(run)),
        "waves.vtu": partial(write_vtu, water),
        "hull.vtu": partial(write_vtu, hull),
        "flow.3dm": partial(_write_coloured, run, hull, water),
    }


def _write_coloured(run: Resistance, hull: Field, water: Field, path: Path) -> None:
    scales = {"Hull": (hull, pressure_limit(run)), "Water": (water, height_limit(run))}
    write_fields_3dm(scales, colours(), path)


def _pattern(run: Resistance) -> Array:
    """A row for each point of the water: the numbers of its block, column and strip, and its x, y and height."""
    blocks = []
    for number, grid in enumerate(run.waves):
        columns, strips = np.indices(grid.shape[:2])
        table = np.dstack([np.full(grid.shape[:2], number), columns, strips, grid - [0, 0, run.waterline]])
        blocks.append(table.reshape(-1, 6))
    return np.vstack(blocks)


def _pressures(run: Resistance) -> Array:
    """A row for each port panel: its centroid, normal, area and pressure coefficient."""
    corners = run.outlines[:, panel_triangles(run.outlines)]
    sides = corners[:, :, 1:] - corners[:, :, :1]
    vectors = np.cross(sides[:, :, 0], sides[:, :, 1]) / 2
    areas = length(vectors)
    centres = np.einsum("nt,nta->na", areas, corners.mean(axis=2)) / areas.sum(axis=1)[:, None]
    return np.column_stack([centres, unit(vectors.sum(axis=1)), areas.sum(axis=1), run.pressures])
