"""NC programs read back as the paths that they burn and mark, in millimetres. It shares no code with the writers."""

import re
from dataclasses import dataclass, field

import numpy as np
import pygcode


@dataclass
class Run:
    tool: str
    kerf: str
    points: list
    # For each arc, how much its radius differs between its ends.
    mismatches: list = field(default_factory=list)

    @property
    def xy(self):
        return np.array([[point.real, point.imag] for point in self.points])


class Machine:
    def __init__(self):
        self.runs, self.here, self.tool, self.kerf = [], 0j, "", ""

    def switch(self, tool):
        assert bool(tool) != bool(self.tool)
        self.tool = tool
        if tool:
            self.runs.append(Run(tool, self.kerf, [self.here]))

    def move(self, rapid, end, centre=None, anticlockwise=False):
        assert rapid != bool(self.tool)
        if centre is not None:
            radius = abs(self.here - centre)
            sweep = np.angle((end - centre) / (self.here - centre)) % (2 * np.pi) - (0 if anticlockwise else 2 * np.pi)
            count = 2 + int(abs(sweep) * np.sqrt(radius / 0.008))
            self.runs[-1].points += list(centre + (self.here - centre) * np.exp(1j * np.arange(count) * sweep / count))[
                1:
            ]
            self.runs[-1].mismatches.append(abs(abs(end - centre) - radius))
        if self.tool:
            self.runs[-1].points.append(end)
        self.here = end


def read_gcode(program):
    """pygcode parses each block and follows the position and the modes."""
    machine, theirs = Machine(), pygcode.Machine()
    switches = {7: "torch", 8: "", 9: "marker", 10: ""}
    for text in program.decode("ascii").splitlines():
        block = pygcode.Line(text).block
        words = {word.letter: word.value for word in block.words}
        if "M" in words:
            if words["M"] in switches:
                machine.switch(switches[words["M"]])
            continue
        theirs.process_block(block)
        machine.kerf = {40: "", 41: "left", 42: "right"}[theirs.mode.cutter_diameter_comp.word.value]
        if "X" in words:
            assert isinstance(theirs.mode.units, pygcode.GCodeUseMillimeters)
            centre = machine.here + complex(words["I"], words["J"]) if words["G"] in (2, 3) else None
            machine.move(words["G"] == 0, complex(theirs.pos.X, theirs.pos.Y), centre, words["G"] == 3)
    assert words == {"M": 2} and not machine.tool and not machine.kerf
    return machine.runs


def read_essi(program):
    machine, rapid, comment = Machine(), False, False
    switches = {"7": "torch", "8": "", "9": "marker", "10": ""}
    for line in program.decode("ascii").splitlines():
        if comment or line == "3":
            comment = line != "4"
        elif line in ("5", "6"):
            rapid = line == "5"
        elif line in switches:
            machine.switch(switches[line])
        elif line in ("29", "30", "38"):
            machine.kerf = {"29": "left", "30": "right", "38": ""}[line]
        elif line not in ("11", "12", "63"):
            x, y, i, j, sense = re.fullmatch(r"([+-]\d+)([+-]\d+)(?:([+-]\d+)([+-]\d+)([+-]))?", line).groups()
            centre = machine.here + complex(int(i), int(j)) / 10 if sense else None
            machine.move(rapid, machine.here + complex(int(x), int(y)) / 10, centre, sense == "+")
    assert line == "63" and not machine.tool and not machine.kerf
    return machine.runs
