"""Files that users stored with a release. They are never rewritten; a new format gets a new folder."""

import gzip
import shutil
from pathlib import Path

import compas
import numpy as np
import pytest

import loftsman
from loftsman_plugin.pipeline.job import jobs_for
from loftsman_plugin.pipeline.output_folder import OutputFolder

FORMAT_1 = Path(__file__).parent / "stored" / "1"


def test_a_hull_and_its_plates():
    """Half a metre of a 30° bilge with a radius of 1 m, in 12 mm plate."""
    hull, plate, flat = compas.json_loads(gzip.decompress((FORMAT_1 / "objects.json.gz").read_bytes()).decode())
    assert [frame.name for frame in hull.frames] == ["0", "1", "2"]
    for each in (flat, *(loftsman.develop(own, thickness=0.012) for own in (plate, loftsman.strake(hull)[0]))):
        assert sorted(each.size) == pytest.approx([0.5, 1.006 * np.pi / 6], abs=1e-4)


def test_a_job_file():
    (job,) = jobs_for([Path("bow.dxf")], FORMAT_1 / "job.toml", {})
    assert (job.development().thickness, job.hull_options().tolerance) == (0.015, 0.0015)
    assert (job.frame_spacing, job.yield_strain) == ({0: 0.6, 20: 0.7}, 355 / 206000)


def test_an_output_folders_manifest(tmp_path):
    shutil.copy(FORMAT_1 / "loftsman-manifest.json", tmp_path)
    (tmp_path / "cut").mkdir()
    (tmp_path / "cut/A01-P.dxf").write_bytes(b"old")
    with OutputFolder(tmp_path) as folder:
        folder.publish([])
    assert [path.name for path in tmp_path.iterdir()] == ["loftsman-manifest.json"]
