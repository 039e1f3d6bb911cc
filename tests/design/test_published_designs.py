"""Designs beside those of textbooks. Where the bars differ from the book's, the test says why they are equal."""

import pytest

import soffit


def bars(**keys):
    design = soffit.design({"supports": "simple", "sustained_live": "0%", "self_weight": False} | keys)
    assert design.status == "pass"
    return design.member.to_dict()["bars"]


def test_mccormac_4_7():
    """McCormac and Brown, 9th edition, Example 4.7: six No. 32 bars. ACI 318M's No. 32 is the US #10."""
    keys = {"code": "ACI 318-11", "span": "10 m", "b": "500 mm", "h": "800 mm", "cover": "40 mm", "limit": "floor"}
    keys |= {"fc": "28 MPa", "fy": "420 MPa", "dead": "30 kN/m", "live": "30 kN/m"}
    assert bars(**keys, design={"bar_sizes": ["#32"], "curtail": False})["bottom"] == "6-US#10"


def test_mccormac_8_3():
    """Example 8.3: #3 stirrups at 5 in near the supports, and at 9 in from 3.06 ft. Soffit's zones may be longer."""
    keys = {"code": "ACI 318-11", "span": "14 ft", "b": "15 in", "h": "25 in", "cover": "1.5 in", "limit": "floor"}
    keys |= {"fc": "4000 psi", "fy": "60 ksi", "dead": "4 kip/ft", "live": "6 kip/ft"}
    found = bars(**keys, bottom={"bars": "4-#9", "d": "22.5 in"})
    near, middle = map(int, found["stirrups"].removeprefix("#3@").removesuffix("in").split("/"))
    reach = float(found["support"]["reach"].split()[0])
    assert near == 5
    # The book has 1 + 7 + 4 stirrups in each half of the span, and none in the middle.
    assert reach * 12 / near + (7 - reach) * 12 / middle <= 13.5
    assert middle <= 11.25


def test_structurepoint_one_way_slab():
    """StructurePoint, One-Way Slab (ACI 318-14): #4 at 12 in, top and bottom, in the end span."""
    keys = {"code": "ACI 318-14", "member": "slab", "span": "15 ft", "clear_span": "13.83 ft", "h": "7 in"}
    keys |= {"supports": "one end continuous", "cover": "0.75 in", "fc": "4000 psi", "fy": "60 ksi"}
    found = bars(**keys, dead="20 psf", live="80 psf", self_weight=True)
    assert (found["bottom"], found["left"]["top"]) == ("#4@12in", "#4@12in")


def test_kci_example_6_1():
    """Korea Concrete Institute (2020), Example 6.1: D13 at 250 for Vu = 261.5 kN, at d = 508 mm from the support."""
    keys = {"code": "KDS", "span": "6 m", "b": "330 mm", "h": "580 mm", "cover": "40 mm", "limit": "floor"}
    keys |= {"fc": "21 MPa", "fy": "400 MPa", "fyt": "500 MPa", "live": 0, "ends": "hooked"}
    keys |= {"loads.point": [{"at": "1 m", "dead": f"{261.5 / 1.4} kN"}, {"at": "5 m", "dead": f"{261.5 / 1.4} kN"}]}
    found = bars(**keys, dead=0, bottom={"bars": "4-D25", "d": "508 mm"}, design={"stirrup_sizes": ["D13"]})
    assert found["stirrups"].partition("/")[0] == "D13@250"


def test_concrete_centre_links():
    """The Concrete Centre, Worked Examples, 4.1.6: Asw/s = 0.429, and H8 at 200.

    Two legs of 8 mm give 0.429 at 234 mm. The book rounds that down to 200, and Soffit to 225.
    """
    keys = {"code": "EC2", "span": "4 m", "b": "300 mm", "h": "450 mm", "cover": "35 mm"}
    keys |= {"fc": "C30/37", "fy": "500 MPa", "dead": f"{164.5 / (2 - 0.392) / 1.35} kN/m", "live": 0}
    found = bars(**keys, bottom={"bars": "3Ø25", "d": "392 mm"}, design={"stirrup_sizes": ["Ø8"]})
    assert found["stirrups"].partition("/")[0] == "Ø8@225"


def test_concrete_centre_slab_strip():
    """The Concrete Centre, a strip of a flat slab: MEd = 37.1 kN·m/m needs 374 mm²/m, and gets H10 at 200.

    The book has d = 240 mm. The loads here give its moment on a simple span.
    """
    keys = {"code": "EC2", "member": "slab", "span": "4 m", "h": "300 mm", "cover": "55 mm", "eurocode.annex": "UK"}
    keys |= {"fc": "C30/37", "fy": "500 MPa", "dead": "4.27 kPa", "live": "8.52 kPa", "sustained_live": "30%"}
    design = soffit.design({"supports": "simple", "self_weight": False, "design": {"bar_sizes": ["Ø10"]}} | keys)
    assert design.member.to_dict()["bars"]["bottom"] == "Ø10@200"
    # The book limits the lever arm to 0.95 d, which Eurocode 2 does not.
    assert design.sections[0].required == pytest.approx(374, rel=0.04)
