from math import sqrt

import pytest
from helpers import AS, EC, D, check, cracked, faults, found, ids, result, span, steel_stress, warned

FS = steel_stress(157.5e6)
SAME_N = {"n": 200_000 / EC}
BETA = (600 - cracked()[0]) / (D - cracked()[0])
AREA = 2 * 62.5 * 300 / 4
SLAB = {"member": "slab", "b": None, "h": "200 mm", "span": "4 m", "cover": "20 mm", "stirrup": None}
SLAB |= {"bottom": "Ø12@150", "dead": "5 kPa", "live": "3 kPa", "steel_stress": "code"}


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({}, 300 * 280 / FS),
        ({"steel_stress": "code"}, 255),
        ({"steel_stress": "code", "code": "NSCP 2015"}, 255),
        (SLAB, 300),
        ({"steel_stress": "code", "fy": "60 ksi", "units": "US", "cover": "1.5 in", "stirrup": "#4"}, 10 * 25.4),
        (SLAB | {"fy": "60 ksi", "units": "US"}, 12 * 25.4),
        ({"steel_stress": "code", "code": "KDS"}, 250),
        ({"steel_stress": "code", "code": "KDS", "exposure": "humid"}, 375 * 0.75 - 125),
        ({"steel_stress": "code", "code": "KCI 2007"}, 375 * 0.75 - 125),
        (SLAB | {"code": "KCI 2007"}, 225),
    ],
)
def test_spacing_limit(keys, limit):
    assert check("bar_spacing", **keys).limit == pytest.approx(limit)


@pytest.mark.parametrize(
    ("keys", "spacing"),
    [({}, 175 / 3), ({"bottom": "1Ø32"}, 300), (SLAB, 150), (SLAB | {"bottom": "5Ø12"}, 200)],
)
def test_spacing(keys, spacing):
    assert check("bar_spacing", **keys).value == pytest.approx(spacing)


def test_a_cover_that_no_spacing_can_meet_fails():
    assert check("bar_spacing", steel_stress="code", cover="150 mm", b="600 mm").status == "fail"


@pytest.mark.parametrize(
    ("keys", "z", "limit"),
    [
        (SAME_N, FS * (62.5 * AREA) ** (1 / 3), 30_000),
        ({"steel_stress": "code", "exposure": "exterior"}, 252 * (62.5 * AREA) ** (1 / 3), 25_000),
        ({"steel_stress": "code", "cover": "50 mm"}, 252 * (62.5 * AREA) ** (1 / 3), 30_000),
        ({"steel_stress": "code", "epoxy": True}, 1.2 * 252 * (62.5 * AREA) ** (1 / 3), 30_000),
        ({"steel_stress": "code", "bottom": ["4Ø25", "4Ø25"]}, 252 * (62.5 * 175 * 300 / 8) ** (1 / 3), 30_000),
        (SLAB, 252 * (26 * 2 * 26 * 150) ** (1 / 3), 30_000),
    ],
)
def test_csa_z(keys, z, limit):
    checked = check("crack_z", code="CSA A23.3-14", **keys)
    assert (checked.value, checked.limit) == pytest.approx((z, limit))


@pytest.mark.parametrize(
    ("exposure", "civil", "building"),
    [("dry", 0.3, 0.4), ("humid", 0.25, 0.3), ("corrosive", 0.2, 0.2), ("highly corrosive", 0.175, 0.175)],
)
def test_kci_2003_width(exposure, civil, building):
    for structure, limit in (("civil", civil), ("building", building)):
        checked = check("crack_width", code="KCI 2003", exposure=exposure, structure=structure)
        assert (checked.value, checked.limit) == pytest.approx((1.08e-5 * 1.2 * FS * (62.5 * AREA) ** (1 / 3), limit))


def test_kci_2003_slab():
    expected = 1.08e-5 * 1.35 * 252 * (26 * 2 * 26 * 150) ** (1 / 3)
    assert check("crack_width", code="KCI 2003", **SLAB).value == pytest.approx(expected)


def appendix_width(area, b, diameter, close):
    d = 550 - diameter / 2
    kd, fs = cracked(8, area, d, b)[0], steel_stress(90e6, 8, area, d, b)
    ratio = area / (b * min(2.5 * (600 - d), (600 - kd) / 3))
    strain = max(fs - 0.4 * 0.3 * 34 ** (2 / 3) * (1 + 8 * ratio) / ratio, 0.6 * fs) / 200_000
    return 1.7 * (100 + 0.25 * 0.8 * 0.5 * diameter / ratio if close else 0.75 * (600 - kd)) * strain


@pytest.mark.parametrize("code", ["KDS 14 20 30", "KCI 2007"])
def test_kds_appendix_width(code):
    keys = {"code": code, "methods": "KDS appendix", "n": 8}
    assert check("crack_width", **keys).value == pytest.approx(appendix_width(AS, 300, 25, close=True))
    wide = check("crack_width", **keys, b="600 mm", bottom="2Ø25")
    assert wide.value == pytest.approx(appendix_width(AS / 2, 600, 25, close=False))
    assert "KDS appendix" in wide.title


@pytest.mark.parametrize(
    ("exposure", "thin", "thick"),
    [
        ("dry", 0.4, 0.6),
        ("humid", 0.3, 0.5),
        ("corrosive", 0.3, 0.4),
        ("highly corrosive", 0.3, 0.35),
        ("clean water", 0.25, 0.25),
        ("polluted liquid", 0.2, 0.2),
    ],
)
def test_kds_allowed_width(exposure, thin, thick):
    keys = {"code": "KDS", "methods": "KDS appendix", "exposure": exposure}
    limits = [check("crack_width", **keys, cover=cover).limit for cover in ("40 mm", "90 mm")]
    assert limits == pytest.approx([thin, thick])


def test_the_appendix_waives_spacing_under_kds_alone():
    assert check("bar_spacing", code="KDS", methods="KDS appendix").status == "advisory"
    assert check("bar_spacing", code="KDS", methods="KDS appendix", **{"cracking.limit": "0.05 mm"}).status == "pass"
    assert check("bar_spacing", code="KCI 2007", methods="KDS appendix").status == "pass"


def test_methods_on_request():
    checked = result(methods=["gergely lutz", "Frosch", "1999 spacing"])
    expected = 1.102e-5 * BETA * FS * (62.5 * AREA) ** (1 / 3)
    assert found(checked, "crack_width_gergely_lutz").value == pytest.approx(expected)
    assert found(checked, "crack_width_frosch").value == pytest.approx(
        2 * FS / 2e5 * BETA * sqrt(62.5**2 + 29.167**2), 1e-4
    )
    assert found(checked, "bar_spacing_1999").limit == pytest.approx(96_000 / FS - 125)
    assert check("bar_spacing_1999", methods="1999", **SLAB).limit == pytest.approx(76_800 / 252)


def test_frosch_by_the_korean_notes():
    keys = {"methods": "Frosch", "steel_stress": "code", "fy": "375 MPa", "beta": 1.2, "b": "325 mm", "bottom": "2Ø25"}
    assert check("crack_width_frosch", **keys).value == pytest.approx(0.354, abs=5e-4)


@pytest.mark.parametrize(
    ("limit", "width"),
    [
        ("dry air", 0.41),
        ("humid air", 0.3),
        ("de-icing chemicals", 0.18),
        ("seawater", 0.15),
        ("water retaining", 0.1),
        ("0.01 in", 0.254),
    ],
)
def test_a_width_limit_asks_for_a_width(limit, width):
    assert check("crack_width_frosch", **{"cracking.limit": limit}).limit == pytest.approx(width)


def test_a_users_width_never_loosens_the_codes():
    assert check("crack_width", code="KCI 2003", **{"cracking.limit": "1 mm"}).limit == pytest.approx(0.3)


def test_an_exposure_of_another_code_is_refused():
    assert "interior, exterior" in faults(code="CSA A23.3-14", exposure="XC3")["cracking.exposure"]
    assert check("crack_width_frosch", exposure="seawater").limit == 0.15
    assert "no exposure classes" in faults(exposure="exterior")["cracking.exposure"]


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA A23.3-14", "KCI 2003", "KDS", "EC2"])
def test_bars_by_area_leave_the_member_incomplete(code):
    assert result(code=code, limit="floor", bottom={"area": "1963 mm2", "d": "537 mm"}).status == "incomplete"
    assert (
        result(code=code, limit="floor", b="350 mm", bottom={"area": "1963 mm2", "diameter": "25 mm"}).status == "pass"
    )


@pytest.mark.parametrize(("code", "depth"), [("ACI 318-19", 900), ("KDS", 900), ("CSA A23.3-14", 750), ("EC2", 999)])
def test_a_deep_web_needs_skin_steel(code, depth):
    assert result(code=code, b="350 mm", h=f"{depth} mm").status == "pass"
    assert result(code=code, b="350 mm", h=f"{depth + 1} mm").status == "incomplete"
    assert result(code=code, b="350 mm", h=f"{depth + 1} mm", skin="Ø16@150").status == "pass"


def test_skin_steel_rules():
    deep = {"h": "1200 mm", "skin": "Ø12@300"}
    assert check("skin_steel", steel_stress="code", **deep).limit == pytest.approx(255)
    csa = result(code="CSA A23.3-14", exposure="exterior", **deep)
    assert (found(csa, "skin_steel").value, found(csa, "skin_steel").limit) == pytest.approx(
        (113.1 / 33_600, 0.01), 1e-4
    )
    assert found(csa, "skin_spacing").limit == 200
    euro = check("skin_steel", code="EC2", **deep)
    assert (euro.value, euro.limit) == pytest.approx((4 * 113.1, 0.4 * 0.5 * 2.8965 * 180_000 / 420), 1e-4)


def test_steel_in_a_tension_flange():
    keys = {"supports": "fixed", "top": "4Ø25", "bf": "1.5 m", "hf": "150 mm"}
    assert warned(result(**keys), "spread top steel over 600 mm")
    assert check("flange_steel", **keys).status == "not checked"
    assert check("flange_steel", **keys, flange="Ø12@300", steel_stress="code").status == "fail"
    csa = check("flange_steel", **keys, flange="Ø12@200", code="CSA A23.3-14")
    assert (csa.value, csa.limit, csa.status) == (pytest.approx(113.1 / 30_000, 1e-4), 0.004, "fail")
    assert "flange_steel" not in ids(result(bf="1.5 m", hf="150 mm"))


def test_working_stresses_take_a_whole_n_and_2n():
    # 150 kd² + 15 × 628.3 (kd − 60) = 8 × 1963.5 (537.5 − kd)
    first, second = 15 * 628.32 + 8 * AS, 15 * 628.32 * 60 + 8 * AS * D
    kd = (sqrt(first**2 + 600 * second) - first) / 300
    inertia = 100 * kd**3 + 15 * 628.32 * (kd - 60) ** 2 + 8 * AS * (D - kd) ** 2
    checked = result(code="NSCP 2015", top="2Ø20")
    stresses = [found(checked, f"stress_{name}") for name in ("concrete", "steel", "compression_steel")]
    expected = [157.5e6 * arm / inertia for arm in (kd, 8 * (D - kd), 16 * (kd - 60))]
    assert [each.value for each in stresses] == pytest.approx(expected, rel=1e-5)
    assert [(each.limit, each.status) for each in stresses] == [
        (13.5, "advisory"),
        (170, "advisory"),
        (170, "advisory"),
    ]


@pytest.mark.parametrize(
    ("keys", "concrete", "steel"),
    [
        ({"code": "NSCP 2015", "fy": "275 MPa"}, 13.5, 140),
        ({"code": "NSCP 2015", "fy": "414 MPa"}, 13.5, 170),
        ({"working": True}, 13.5, 170),
        ({"code": "KDS", "member": "box girder", "fy": "300 MPa"}, 12, 150),
        ({"code": "KDS", "member": "box girder", "fy": "350 MPa"}, 12, 175),
        ({"code": "KDS", "member": "box girder", "fy": "400 MPa"}, 12, 180),
        ({"code": "KDS", "member": "bridge slab", "fy": "400 MPa"}, 12, 160),
    ],
)
def test_allowable_stresses(keys, concrete, steel):
    assert (check("stress_concrete", **keys).limit, check("stress_steel", **keys).limit) == (concrete, steel)


def test_working_stresses_govern_when_asked_for():
    keys = {"code": "NSCP 2015", "limit": "floor", "fy": "275 MPa"}
    assert (result(**keys).status, result(**keys, working=True).status) == ("pass", "fail")


@pytest.mark.parametrize("keys", [{"fc": "80 MPa"}, {"density": "1700 kg/m3", "fc": "50 MPa"}])
def test_working_n_is_at_least_six_and_that_of_normal_concrete(keys):
    assert check("stress_steel", code="NSCP 2015", **keys).value == pytest.approx(steel_stress(157.5e6, n=6))


def test_regions_and_yield():
    assert [span(live=0, dead=w).sections["mid"].region for w in ("13 kN/m", "14 kN/m", "90 kN/m")] == [
        "uncracked",
        "cracked",
        "yielding",
    ]
    assert check("stress_steel", dead="90 kN/m", live=0, limit="roof").status == "fail"


def test_factored_combinations():
    loads = {"roof_live": "4 kN/m", "snow": "6 kN/m", "rain": "5 kN/m", "wind": "10 kN/m", "earthquake": "8 kN/m"}
    factored = span(code="NSCP 2015", f1=0.5, **loads).factored
    nscp = [21, 18 + 32 + 2.5, 18 + 8 + 10, 18 + 10 + 10 + 2.5, 18 + 8 + 10, 13.5 + 10, 13.5 + 8]
    older = [21, 18 + 32 + 3, 18 + 9.6 + 10, 18 + 16 + 10 + 3, 18 + 8 + 10 + 1.2, 13.5 + 16]
    assert [each.moments["mid"] for each in factored] == pytest.approx([4.5 * w for w in nscp + older])
    assert [each.combination for each in factored if each.governs] == [
        "1.2D + 1.6L + 0.5(Lr or R)",
        "1.2D + 1.6L + 0.5(Lr or S or R)",
    ]


def test_aci_224r_has_its_own_inch_widths():
    keys = {"cracking.limit": "humid air", "units": "US"}
    assert check("crack_width_frosch", **keys).limit == pytest.approx(0.012 * 25.4)


@pytest.mark.parametrize("keys", [{"code": "EC2"}, {"code": "KDS", "methods": "KDS appendix"}])
def test_bars_further_apart_never_give_a_narrower_crack(keys):
    slab = {"member": "slab", "b": None, "h": "220 mm", "span": "3.6 m", "stirrup": None, "bottom": "Ø12@150"}
    loads = {"dead": "13 kPa", "live": "2 kPa", "sustained_live": "60%"}
    widths = [check("crack_width", **keys | slab | loads | {"bottom": f"Ø12@{s}"}).value for s in range(150, 400, 10)]
    assert widths == sorted(widths)


def test_one_more_bar_over_a_tee_never_gives_a_wider_crack():
    tee = {"code": "EC2", "supports": "cantilever", "span": "3.5 m", "hf": "150 mm", "bf": "1200 mm"}
    widths = [check("crack_width", **tee, top=f"{count}Ø25").value for count in range(3, 10)]
    assert widths == sorted(widths, reverse=True)
    assert "over 325 mm" in " ".join(result(**tee, top="5Ø25").assumptions)
