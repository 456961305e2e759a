"""The barge library, decay records, scatter diagrams and other programs' RAOs."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import odeint

from loftsman import InputError, float_upright, read_barge
from loftsman.formats.transport.cache import DiskCache
from loftsman.formats.transport.tables import read_decay, read_raos, read_scatter
from loftsman.transport.barges import Lines
from loftsman.transport.settings import Raos
from messages import warning_codes
from transport_cases import ALL_ROUND, G, rider_table, written

SCATTER = "Hs/Tp,6.5,8.5\n1.5,30,50\n2.5,,20\n"


def raos(folder, text, **conventions):
    given = Raos(file="", **{"point": (0, 0, 0), "phase": "lead", **conventions})
    table = read_raos(written(folder, "rao.csv", text), given)
    # A raft follows waves however short they are.
    assert set(warning_codes(table.cautions(60, 0))) <= {"rao-table-cut-short"}
    return table


def test_the_launch_barge_has_her_published_displacement():
    found = float_upright(read_barge("Launch barge"), draft=3.92)
    assert (found.displacement, found.volume / (90 * 23 * 3.92)) == (approx(6628e3, rel=1e-4), approx(0.797, abs=5e-4))


@pytest.mark.parametrize(
    ("more", "lost"),
    [({}, 0), ({"tunnel": (2, 1)}, 80), ({"bow_rake": (6, 3)}, 90), ({"stern_rake": (8, 2), "tunnel": (2, 1)}, 148)],
)
def test_a_generated_barge_is_closed(more, lost):
    solid = Lines(length=40, beam=10, depth=3, **more).body().solid
    volumes = (solid.vertices[solid.triangles].mean(axis=1) * solid.area_vectors()).sum(axis=0)
    assert volumes == approx([1200 - lost] * 3)


def test_a_decay_record_gives_back_its_damping(tmp_path):
    times = np.arange(0, 70, 0.05)
    roll = odeint(lambda y, _: [y[1], -y[0] - 0.04 * y[1] - 0.5 * y[1] * abs(y[1])], [0.25, 0], times)[:, 0]
    rows = "".join(f"{t:.2f};{np.degrees(angle) + 1.5:.3f}\n" for t, angle in zip(times, roll))
    found = read_decay(written(tmp_path, "decay.csv", "Time;Roll\ns;deg\n" + rows.replace(".", ",")))
    assert [found.linear, found.quadratic] == approx([0.02, 4 / (3 * np.pi) * 0.5], rel=0.03)
    steady = "".join(f"{t:.2f},{np.cos(t):.3f}\n" for t in times)
    with pytest.raises(InputError, match="does not die away"):
        read_decay(written(tmp_path, "steady.csv", "time,roll\n" + steady))


@pytest.mark.parametrize(
    "text", [SCATTER, "\ufeffSite 4\r\n\r\nHs \\ Tp;8,5;6,5;Sum\r\n2,5;20;-;20\r\n1,5;50;30;80\r\n"]
)
def test_a_scatter_diagram_as_it_is_saved(tmp_path, text):
    found = read_scatter(written(tmp_path, "seas.csv", text))
    assert (found.kind, found.periods.tolist(), found.shares.tolist()) == ("tp", [6.5, 8.5], [[0.3, 0.5], [0, 0.2]])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("/Tp", "", "no heading"),
        ("50", "x", "line 2, column 3"),
        (",50", "", "fewer cells"),
        ("30", "-3", "negative"),
        ("2.5", "#N/A", "line 3, column 1"),
    ],
)
def test_a_malformed_scatter_diagram(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"seas.csv.*{message}"):
        read_scatter(written(tmp_path, "seas.csv", SCATTER.replace(old, new)))


def test_imported_raos_are_mirrored_and_moved(tmp_path):
    table = raos(tmp_path, rider_table(sense=-1, turn=1), phase="lag", angles="radians")
    found = table.transfer(np.array([0.7]), ALL_ROUND, 0, np.array([0, 0, 10])).undamped[18, 0, :4]
    assert found == approx([0, 1j - 10j * 0.49 / G, 1, 0.49j / G], abs=1e-5)


@pytest.mark.parametrize(
    ("text", "conventions", "message"),
    [
        (rider_table(), {"phase": "lag"}, "pitch does not move with the water"),
        (rider_table(), {"head_seas": 0}, "pitch does not move with the water"),
        (rider_table(turn=1), {}, "pitch is 0.017. times"),
        (rider_table().replace("yaw_phase", "other"), {}, "no column for yaw phase"),
        (rider_table().replace("\n30,0.7,", "\n30,1.0,"), {}, "heading 30° at 0.7 rad/s is missing"),
        (rider_table().replace("1.000000", "nan", 1), {}, "line 2, column 3"),
        (rider_table().split("\n120,")[0] + "\n", {}, "gap of over 45°"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_malformed_rao_table(tmp_path, text, conventions, message):
    with pytest.raises(InputError, match=message):
        raos(tmp_path, text, **conventions)


def test_a_damaged_cache_is_no_cache():
    cache = DiskCache()
    cache.save("key", {"values": np.arange(99.0)})
    assert cache.load("key")["values"][-1] == 98
    (path := cache.folder / "key.npz").write_bytes(path.read_bytes()[:300])
    assert cache.load("key") is None
