"""A row that is read by column gives the member that it would give if it were read whole."""

import random

import pytest

from soffit.model.batch import batchable
from soffit.reading.schedule.blocks import Block
from soffit.reading.schedule.by_column import read_rows
from soffit.reading.schedule.instructions import Instructions
from soffit.reading.schedule.rows import grids_of, read_schedule

NEEDED = {
    "Code": ["ACI 318-19", "CSA A23.3-14"],
    "Span (m)": ["2", "8", "6; 5"],
    "Supports": ["simple", "cantilever", "continuous"],
    "Size": ["300x600", "200x300", "12x24 in", "500x200"],
    "fc": ["30 MPa", "4000 psi", "35 MPa", "C30/37"],
    "fy": ["420 MPa"],
    "Dead (kN/m)": ["5", "7", "2 kPa", "-", "", "1; 2", "x", "-4"],
    "Live (kN/m)": ["3", "0", "4 kPa"],
}
OPTIONAL = {
    "member": ["beam", "slab", "ribbed slab", "section"],
    "Main bars": ["4Ø20", "#5@150", "4-#25"],
    "Bottom": ["4Ø20", "span 1: 3Ø16", "Ø12@150", "3Ø25; 2Ø16", "0", "2Ø16 top", "4Ø2000"],
    "Top": ["2Ø12", "2Ø16", "none", ""],
    "Support top": ["4Ø25", "2Ø12", ""],
    "Top left": ["4Ø25", "3Ø20", "0"],
    "Bottom left": ["4Ø20", "2Ø16"],
    "bf (mm)": ["900", "1200", "", "9"],
    "hf (mm)": ["120", "0", "100"],
    "Beam spacing (m)": ["3", "2"],
    "Depth (mm)": ["600", "500", ""],
    "Cover (mm)": ["40", "25", "400"],
    "Top extra": ["2Ø16", ""],
    "bars.support.top.area": ["900 mm2/m", "900 mm2"],
    "bars.support.reach": ["25%", ""],
    "joints.1.stiffness": ["9000 kNm/rad", ""],
    "tributary_width": ["3 m", "", "4 m"],
    "SDL (kN/m)": ["2", ""],
    "Sustained live (%)": ["25", "", "140"],
    "time.stages.1.at": ["28 days"],
    "M total (kNm)": ["40", ""],
    "eurocode.As_required": ["900 mm2/m", ""],
    "Finishes": ["", "3"],
    "Stirrups": ["Ø10@150", "Ø12@100/200", "10 mm"],
    "bars.support.stirrups": ["Ø12@100", ""],
    "Mu (kNm)": ["", "90"],
    "Legs": ["4", "", "x"],
    "Link spacing (mm)": ["150", "100/200"],
    "hold": ["", "ask"],
    "clear_span": ["", "1.8 m"],
}
DEFAULTS = [{}, {}, {"self_weight": False}, {"live": "9 kN/m"}, {"cover": "40 mm"}, {"member": "slab"}]


def block_of(columns, pick, defaults):
    rows = [[f"B{number}", *[pick.choice(each) for each in columns.values()]] for number in range(250)]
    text = "\n".join(",".join(row) for row in [["Mark", *columns], *rows])
    told = Instructions.of(defaults, None, ())
    return read_schedule(grids_of(text.encode(), "a.csv", told, None), "a.csv", told).blocks[0]


@pytest.mark.parametrize("seed", range(40))
def test_it_reads_the_same(seed):
    pick = random.Random(seed)
    columns = NEEDED | dict(pick.sample(sorted(OPTIONAL.items()), 4))
    columns = {title: pick.sample(each, min(len(each), pick.choice([2, 2, 3]))) for title, each in columns.items()}
    block = block_of(columns, pick, pick.choice(DEFAULTS))
    read = read_rows(block, block.rows)
    by_column = [(read.members.get(index), read.faults.get(index, [])) for index in range(len(block.rows))]
    assert by_column == list(map(block.read, block.rows))
    assert all(len(batchable([read.members[index] for index in group])) == 1 for group in read.groups)
    assert sorted(index for group in read.groups for index in group) == sorted(read.members)


def test_few_ordinary_rows_are_read_whole(monkeypatch):
    columns = {title: each[:2] for title, each in NEEDED.items()} | {"Span (m)": ["2", "3"], "Dead (kN/m)": "123456789"}
    block, whole, read = block_of(columns, random.Random(1), {}), [], Block.read
    monkeypatch.setattr(Block, "read", lambda self, row: whole.append(row) or read(self, row))
    assert len(read_rows(block, block.rows).members) == len(block.rows)
    assert len(whole) < 50
