import numpy as np
import pytest

import loftsman
import patches
from measures import outline_gap

CONE = patches.Cone(1.5, 0.15, (0.15, 0.08))
ROWS = [(frame, y, z) for frame, points in enumerate(patches.frames(CONE, points=3)) for y, z in points]
CLEAN = "frame,y (m),z (m)\n" + "".join(f"{frame},{y:.6f},{z:.6f}\n" for frame, y, z in ROWS)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "points.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return loftsman.read_hull(tmp_path / "points.csv", **{"frame_spacing": 0.6, **options})

    return read


SAVED = {
    "clean": CLEAN,
    "a repeated row and a row commented out": CLEAN + CLEAN.splitlines()[-1] + "\n#13,9,9\n",
    "surveyed x": "x (m),y (m),z (m)\n"
    + "".join(f"{f * 0.6 + i % 3 * 1e-3},{y},{z}\n" for i, (f, y, z) in enumerate(ROWS)),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "title, code page and blank rows": ("Außenhaut\n\n" + CLEAN.upper() + ",,\n")
    .replace("\n", "\r\n")
    .encode("cp1252"),
    "x in millimetres": "z,y,x\nmm,mm,mm\n" + "".join(f"{z * 1e3:.2f},{y * 1e3:.2f},{f * 600}\n" for f, y, z in ROWS),
}


@pytest.mark.parametrize("way", SAVED)
def test_three_key_points_a_frame_are_the_papers_circular_arcs(read, way):
    flat = loftsman.develop(loftsman.strake(read(SAVED[way]))[0], "geodesic")
    assert outline_gap(flat.outline, patches.edge(CONE.flat, 7.2)) < 0.5e-3


def test_a_marked_knuckle_is_a_corner(read):
    rows = "".join(f"{frame},0,0,\n{frame},2,0.5,yes\n{frame},2.5,2,\n" for frame in range(4))
    hull = read("frame,y,z,knuckle\n" + rows, units="m")
    assert hull.area == pytest.approx(2 * 1.8 * (np.hypot(2, 0.5) + np.hypot(0.5, 1.5)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (CLEAN[:-4], "cut short"),
        ("\n".join(CLEAN.split("\n")[:-3]) + "\n", "frame 12 has 1 of the 3"),
        (CLEAN.replace("frame", "x"), "column x: it does not state its units"),
        ("frame,y (m),z (m),knuckle\n0,0,0\n0,2,2\n0,1.4,0.6\n1,0,0\n1,2,2\n1,1.4,0.6\n", "turn back"),
        ("1,2,3\n4,5,6\n", "no heading"),
        ("frame,y,z\n", "no points"),
        (CLEAN.replace(" (m)", ""), "--units"),
        (CLEAN.replace("\n2,", "\n2,x", 1), "line 8.*not a number"),
        (CLEAN.replace(".", ","), "semicolons"),
        (CLEAN[: CLEAN.rindex("12,")], "frame 12 has 2 of the 3"),
        ("frame;y (mm);z (mm)\n0;1.250;0\n0;1.250;900\n1;1.250;0\n1;1.250;900\n", "thousands or decimals"),
    ],
)
def test_bad_tables_are_refused(read, content, cause):
    with pytest.raises(loftsman.InputError, match=cause):
        read(content)
