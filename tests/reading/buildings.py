"""Whole buildings laid out as ETABS lays out its tables. A small grillage program finds their forces.

It shares nothing with Soffit. Each joint has a deflection and two rotations. Lengths are in m, and forces in kN.
"""

import math
from itertools import pairwise

import numpy as np

E = 25.7e6
SECTIONS = {"G400X700": (0.4, 0.7), "B300X600": (0.3, 0.6), "B250X500": (0.25, 0.5), "F600X800": (0.6, 0.8)}
CASES = ("Dead", "SDL", "Live", "EQX")
COMBINATIONS = {("U1", ""): (1.2, 1.2, 1.6, 0), ("U2", "Max"): (1.2, 1.2, 1, 1), ("U2", "Min"): (1.2, 1.2, 1, -1)}
COMBINATIONS |= {("U3", "Max"): (0.9, 0.9, 0, 1), ("U3", "Min"): (0.9, 0.9, 0, -1)}
FORCES = "Element Forces - Beams"


class Floor:
    """One storey. `beams` have a label, two ends, a section, and their superimposed dead and live load."""

    def __init__(self, name, z):
        self.name, self.z = name, z
        self.beams, self.columns, self.walls = [], [], []
        self.soil = 0
        self.nodes = {}

    def beam(self, start, end, section, dead, live):
        self.beams.append((f"B{len(self.beams) + 1}", start, end, section, dead, live))

    def on_wall(self, point):
        return any(_along(point, *wall) is not None for wall in self.walls)

    def _mesh(self, start, end):
        """The distances along a beam of its nodes: at every other beam, column and wall, and at least every metre."""
        length = math.dist(start, end)
        marks = [point for _, a, b, *_ in self.beams for point in (a, b, _crossing(start, end, a, b))]
        marks += [*self.columns, *[point for a, b in self.walls for point in (a, b, _crossing(start, end, a, b))]]
        fixed = sorted({round(at, 6) for point in marks if point and (at := _along(point, start, end)) is not None})
        at = {round(float(x), 6) for a, b in pairwise(fixed) for x in np.linspace(a, b, math.ceil(b - a - 1e-6) + 1)}
        return [(x, self._node(np.add(start, np.subtract(end, start) * x / length))) for x in sorted(at)]

    def _node(self, point):
        return self.nodes.setdefault((round(float(point[0]), 4), round(float(point[1]), 4)), len(self.nodes))

    def analyse(self):
        """Each beam's rows of (station, shear, torque, moment) for every case, and each node's rise."""
        meshes = [self._mesh(start, end) for _, start, end, *_ in self.beams]
        stiffness = np.zeros((3 * len(self.nodes),) * 2)
        loads = np.zeros((len(stiffness), len(CASES)))
        elements = []
        for (_, start, end, section, dead, live), mesh in zip(self.beams, meshes, strict=True):
            b, h = SECTIONS[section]
            w = np.array([24 * b * h, dead, live, 0])
            cos, sin = np.subtract(end, start) / math.dist(start, end)
            turn = np.kron(np.eye(2), [[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
            elements.append([])
            for (x1, first), (x2, second) in pairwise(mesh):
                local, fixed_ends = _element(x2 - x1, b, h, w)
                places = [*range(3 * first, 3 * first + 3), *range(3 * second, 3 * second + 3)]
                stiffness[np.ix_(places, places)] += turn.T @ local @ turn
                loads[places] -= turn.T @ fixed_ends
                stiffness[places[::3], places[::3]] += self.soil * b * (x2 - x1) / 2
                elements[-1].append((x1, x2, places, local @ turn, fixed_ends, w))
        for point, node in self.nodes.items():
            is_column, is_on_wall = point in self.columns, self.on_wall(point)
            rotations = [3 * node + 1, 3 * node + 2]
            if self.soil:
                loads[3 * node] -= np.array([300, 100, 80, 0]) * is_column + np.array([40, 15, 10, 0]) * is_on_wall
            elif is_column or is_on_wall:
                stiffness[3 * node, 3 * node] += 1e12
                stiffness[rotations, rotations] += 3e5 if is_column else 2e4
                loads[3 * node + 1, -1] = 150 * is_column
        moved = np.linalg.solve(stiffness, loads)
        return [self._rows(each, moved) for each in elements], {point: moved[3 * n] for point, n in self.nodes.items()}

    def _rows(self, elements, moved):
        """A station stands twice at each node within a beam. At a column, the stations stop at its face."""
        points = {number: point for point, number in self.nodes.items()}
        inset = [0.25 * (points[elements[end][2][3 * end] // 3] in self.columns) for end in (0, -1)]
        rows = []
        for x1, x2, places, stiffness, fixed_ends, w in elements:
            shear, moment, torque = (stiffness @ moved[places] + fixed_ends)[:3]
            for x in np.linspace(max(x1, inset[0]), min(x2, elements[-1][1] - inset[1]), 2 + (len(elements) < 3)):
                a = x - x1
                rows.append((x, shear - w * a, torque, -moment + shear * a - w * a**2 / 2))
        return rows


def _element(length, b, h, w):
    """The stiffness for (rise, slope, twist) at each end, and the end forces of a built-in element under load `w`."""
    matrix = np.zeros((6, 6))
    powers = np.outer([1, length, 1, length], [1, length, 1, length])
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * powers / length**3
    matrix[np.ix_([0, 1, 3, 4], [0, 1, 3, 4])] = E * b * h**3 / 12 * bending
    matrix[np.ix_([2, 5], [2, 5])] = 0.25 * E / 2.4 * 0.2 * b**3 * h / length * np.array([[1, -1], [-1, 1]])
    return matrix, np.outer([length / 2, length**2 / 12, 0, length / 2, -(length**2) / 12, 0], w)


def _along(point, start, end):
    """How far along a line a point lies. None if it is off the line."""
    is_on = math.dist(start, point) + math.dist(point, end) < math.dist(start, end) + 1e-7
    return math.dist(start, point) if is_on else None


def _crossing(a, b, c, d):
    matrix = np.array([np.subtract(b, a), np.subtract(c, d)]).T
    if abs(np.linalg.det(matrix)) < 1e-9:
        return None
    point = tuple(a + np.linalg.solve(matrix, np.subtract(c, a))[0] * np.subtract(b, a))
    return point if _along(point, c, d) is not None else None


def regular_frame(storeys=2):
    """Three bays by two on columns. A beam at the middle of each bay twists the edge girders."""
    floors = []
    for number in range(1, storeys + 1):
        floor = Floor(f"Story{number}", 3.5 * number)
        xs, ys, live = (0, 7, 13, 21), (0, 7.5, 14), 7 + 2 * (number < storeys)
        floor.columns = [(x, y) for x in xs for y in ys]
        for y in ys:
            for x1, x2 in pairwise(xs):
                floor.beam((x1, y), (x2, y), "G400X700", 8, 2)
        for x in (*xs, *[(x1 + x2) / 2 for x1, x2 in pairwise(xs)]):
            for y1, y2 in pairwise(ys):
                floor.beam((x, y1), (x, y2), "B300X600", 15, live)
        floors.append(floor)
    return floors


def flats():
    """A floor on walls and two columns, over foundation beams on springs."""
    walls = [((0, 0), (0, 10)), ((6, 0), (6, 4)), ((6, 5.2), (6, 10)), ((11, 0), (11, 10)), ((2, 10), (4, 10))]
    columns = [(16, 0), (16, 10)]
    floor = Floor("L1", 3)
    floor.walls, floor.columns = walls, columns
    for start, end, section in (
        # B1 runs over a wall, B2 ends on two walls' edges, and B3 and B4 meet on a panel's corner.
        ((0, 2.3), (11, 2.3), "B300X600"),
        ((0, 7.3), (6, 7.3), "B250X500"),
        ((0, 0), (6, 0), "B250X500"),
        ((6, 0), (11, 0), "B250X500"),
        # B5 runs along the top of a wall for 2 m, B6 lies wholly on one, and B7 couples two.
        ((0, 10), (11, 10), "B300X600"),
        ((11, 0), (11, 10), "B250X500"),
        ((6, 4), (6, 5.2), "B300X600"),
        # B9 is 164 mm long, and is a part of the span B8. B11 and B12 are cantilevers.
        ((11, 0), (15.5, 0), "B300X600"),
        ((15.5, 0), (15.664, 0), "B300X600"),
        ((15.664, 0), (16, 0), "B300X600"),
        ((16, 0), (18, 0), "B300X600"),
        ((16, 10), (18, 10), "B300X600"),
        ((11, 10), (16, 10), "B300X600"),
        # B15 spans from a wall to the girder B14. B16 is an edge beam on the tips of the cantilevers.
        ((16, 0), (16, 10), "G400X700"),
        ((11, 5), (16, 5), "B250X500"),
        ((18, 0), (18, 10), "G400X700"),
    ):
        floor.beam(start, end, section, 4 if start[0] == 18 else 10, 1 if start[0] == 18 else 5)
    base = Floor("Base", 0)
    base.walls, base.columns, base.soil = walls, columns, 30_000
    for x in (0, 6, 11, 16):
        base.beam((x, 0), (x, 10), "F600X800", 5, 2)
    for y in (0, 10):
        for x1, x2 in pairwise((0, 6, 11, 16)):
            base.beam((x1, y), (x2, y), "F600X800", 5, 2)
    return [base, floor]


def tables(floors):
    """By title: headers, units and rows."""
    points, forces, sections, beams, columns, walls, rises = {}, [], [], [], [], [], []

    def joint(point, z):
        return points.setdefault((round(point[0], 4), round(point[1], 4), z), len(points) + 1)

    below = 0
    for floor in floors:
        analysed, moved = floor.analyse()
        for (label, start, end, section, *_), rows in zip(floor.beams, analysed, strict=True):
            about = [floor.name, label, len(beams) + 1]
            sections.append([*about, "Concrete Rectangular", section])
            beams.append([about[2], joint(start, floor.z), joint(end, floor.z), math.dist(start, end)])
            outputs = {(case, "LinStatic", ""): np.eye(4)[index] for index, case in enumerate(CASES)}
            outputs |= {(name, "Combination", step): factors for (name, step), factors in COMBINATIONS.items()}
            for output, factors in outputs.items():
                for x, shear, torque, moment in rows:
                    figures = [-shear @ factors, torque @ factors, moment @ factors]
                    forces.append([*about, *output, round(x, 4), 0.01, *[round(value, 4) for value in figures]])
        if not floor.soil:
            columns += [[joint(point, below), joint(point, floor.z)] for point in floor.columns]
            for start, end in floor.walls:
                edges = np.linspace(start, end, math.ceil(math.dist(start, end)) + 1).tolist()
                for low, high in pairwise((below, (below + floor.z) / 2, floor.z)):
                    walls += [
                        [joint(a, low), joint(b, low), joint(b, high), joint(a, high)] for a, b in pairwise(edges)
                    ]
        for point, rise in moved.items():
            if (*point, floor.z) in points:
                rises += [[points[*point, floor.z], case, 1e3 * rise[n]] for n, case in enumerate(CASES)]
        below = floor.z
    restrained = [] if floors[0].soil else [[name, "Yes"] for (*_, z), name in points.items() if z == 0]
    headers = ["Story", "Beam", "Unique Name", "Output Case", "Case Type", "Step Type", "Station", "P", "V2", "T", "M3"]
    types = zip(CASES, ("Dead", "Super Dead", "Live", "Seismic"), (1, 0, 0, 0), strict=True)
    return {
        FORCES: [headers, [*[""] * 6, "m", "kN", "kN", "kN-m", "kN-m"], *forces],
        "Joint Displacements": [["Unique Name", "Output Case", "Uz"], ["", "", "mm"], *rises],
        "Frame Assignments - Section Properties": [
            ["Story", "Label", "UniqueName", "Shape", "Section Property"],
            [],
            *sections,
        ],
        "Frame Section Property Definitions - Concrete Rectangular": [
            ["Name", "Material", "Width", "Depth"],
            ["", "", "m", "m"],
            *[[name, "C30", *size] for name, size in SECTIONS.items()],
        ],
        "Material Properties - Concrete Data": [["Material", "Fc"], ["", "MPa"], ["C30", 30]],
        "Load Pattern Definitions": [["Name", "Type", "Self Weight Multiplier"], [], *map(list, types)],
        "Beam Object Connectivity": [["Unique Name", "UniquePtI", "UniquePtJ", "Length"], ["", "", "", "m"], *beams],
        "Column Object Connectivity": [["UniquePtI", "UniquePtJ"], [], *columns],
        "Wall Object Connectivity": [[f"UniquePt{number}" for number in range(1, 5)], [], *walls],
        "Joint Assignments - Restraints": [["UniqueName", "UZ"], [], *restrained],
        "Point Object Connectivity": [
            ["UniqueName", "X", "Y", "Z"],
            ["", "m", "m", "m"],
            *[[name, *point] for point, name in points.items()],
        ],
    }
