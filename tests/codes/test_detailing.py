"""Each code's rules for anchoring, stopping and spacing bars, against hand formulas. Values are in N and mm."""

from math import inf, log, nan, pi, radians, sqrt, tan

import numpy as np
import pytest
from helpers import member

from soffit.codes import CODES
from soffit.codes.detailing.rules import AnchoredBar, EndOfSpan, Hook, StopInTension, Web
from soffit.codes.inputs import Materials
from soffit.model.batch import Batch
from soffit.reading.member.file import data_of

EDITIONS = {f"ACI{year}": f"ACI 318-{year}" for year in ("08", "14", "19", "25")}
EDITIONS |= {"NSCP": "NSCP 2015", "KDS": "KDS 14 20 30", "CSA": "CSA A23.3-19", "EN": "EN 1992-1-1:2004"}
PSI = 4.4482216152605 / 25.4**2
COT_35 = 1 / tan(radians(35))
US = {"units": "US", "fc": 4900 * PSI, "fy": 60_000 * PSI}
SLAB = {"member": "slab", "bottom": "Ø12@200", "stirrup": None}


def columns(*values):
    return [np.array([value], dtype=bool if isinstance(value, bool) else float) for value in values]


class Bar:
    """By default, one of four Ø25 bottom bars with ample cover and no stirrups; √f′c = 5 and fy = 420."""

    def __init__(self, code, db=25, cover=110, side=110, pitch=400, below=40, h=600, av=0, lam=1, **keys):
        self.bend = Hook(*columns(side, keys.pop("tail", 50)), keys.pop("core", False), keys.pop("ties", False))
        (self.share,) = columns(keys.pop("share", 1))
        stresses = {key: f"{keys.get(key, usual)} MPa" for key, usual in (("fc", 25), ("fy", 420), ("fyt", 400))}
        self.rules = CODES[code].detailing
        self.batch = Batch([data_of(member(code=code, **keys | stresses))])
        self.bar = AnchoredBar(*columns(db, pi * db**2 / 4, cover, side, pitch, 4, below, h, av))
        self.given = self.batch, Materials(*columns(nan, nan, nan, nan, lam)), self.bar

    def straight(self):
        return self.rules.development(*self.given, self.share).item()

    def hooked(self):
        return self.rules.hook(*self.given, self.bend, self.share).item()

    def past_face(self, shear, hooked=False, confined=True, half_width=200):
        """At an end support with d = 500, where the bars give 500 kN and Mn = 200 kNm. `shear` is in kN."""
        end = EndOfSpan(*columns(shear * 1e3, 500e3, 200e6, 500, half_width, confined))
        return self.rules.end_anchorage(*self.given, end, self.bend if hooked else None).item()


def aci(db=25, C=2.5, root=5, fy=420):
    return fy * db / (1.1 * root * C)


def kds(db=25, root=5):
    return 0.9 * 420 * db / (root * 2.5)


def csa(db=25, confinement=None, root=5):
    return 1.15 * 420 * (pi * db**2 / 4) / (root * (confinement or 2.5 * db))


def en(db=25, fctm=0.3 * 25 ** (2 / 3)):
    """lb,rqd at fyd, in good bond."""
    return db * (420 / 1.15) / (4 * 2.25 * 0.7 * fctm / 1.5)


def old_hook(db=25, root=5, fy=420):
    return 0.24 * fy * db / root


def new_hook(db=25, fc=25):
    return 420 * db**1.5 / (23 * min(sqrt(fc), 8.3)) * min(0.6 + fc / 105, 1)


def hook_25(db=25):
    return 420 * db / (4.16 * 5)


def cases(names, **rows_by_code):
    """Parametrize with a list of rows for each code."""
    rows = [(EDITIONS[code], *row) for code, rows in rows_by_code.items() for row in rows]
    return pytest.mark.parametrize(("code", *names.split()), rows)


def sides(key, values, results, **others):
    """A row for each of several values of one input, such as those on either side of a limit."""
    return [(others | {key: value}, result) for value, result in zip(values, results, strict=True)]


LD_US = 60_000 * 25 / (40 / 3 * 70 * 2.5)
HOOK_US = 0.02 * 60_000 * 25 / 70
NEW_HOOK_US = 25.4 * 60_000 * (25 / 25.4) ** 1.5 / (55 * 70) * (0.6 + 4900 / 15_000)


@cases(
    "given length",
    ACI14=[
        *sides("cover", (25, 49, 51), (aci(C=1.5), aci(C=2.46), aci())),
        ({"side": 25}, aci(C=1.5)),
        ({"pitch": 75, "av": 1}, aci(C=(37.5 + 40 * 1 / 4) / 25)),
        *sides("below", (300, 301), (aci(), 1.3 * aci())),
        *sides("db", (20, 21), (0.8 * aci(20), aci(21))),
        *sides("cover", (75, 74), (1.2 * aci(), 1.5 * aci()), epoxy=True),
        *sides("pitch", (175, 174), (1.2 * aci(), 1.5 * aci()), epoxy=True),
        *sides("cover", (75, 74), (1.3 * 1.2 * aci(), 1.7 * aci()), epoxy=True, below=500),
        *sides("fc", (68, 70), (aci(root=sqrt(68)), aci(root=8.3))),
        *sides("lam", (0.75, 0.85), (aci() / 0.75, aci() / 0.75)),
        *sides("share", (0.39, 0.4, 1.1), (300, 0.4 * aci(), aci())),
        ({"fy": 550}, aci(fy=550)),
        *sides("below", (304.8, 306), (LD_US, 1.3 * LD_US), **US),
        (US | {"fc": 11_000 * PSI}, LD_US * 70 / 100),
        (US | {"share": 0.1}, 12 * 25.4),
    ],
    ACI19=sides("fy", (420, 500, 550, 600), (aci(), 1.15 * aci(fy=500), 1.15 * aci(fy=550), 1.3 * aci(fy=600))),
    NSCP=[({"units": "US"}, aci()), ({"fy": 550}, aci(fy=550))],
    KDS=[
        *sides("db", (19.1, 20), (0.8 * kds(19.1), kds(20))),
        *sides("fc", (70, 72), (kds(root=sqrt(70)), kds(root=8.4))),
        ({"lam": 0.85, "units": "US"}, kds() / 0.85),
    ],
    CSA=[
        *sides("cover", (25, 49, 51), (csa(25, 37.5), csa(25, 61.5), csa())),
        ({"pitch": 60, "av": 1}, csa(25, 40 + 400 / (10.5 * 4))),
        *sides("below", (300, 301), (csa(), 1.3 * csa())),
        *sides("db", (19.5, 21), (0.8 * csa(19.5), csa(21))),
        *sides("lam", (0.75, 0.85), (1.3 * csa(), 1.2 * csa())),
        *sides("fc", (63, 65), (csa(root=sqrt(63)), csa(root=8))),
        *sides("share", (0.1, 0.5), (300, 0.5 * csa())),
    ],
    EN=[
        *sides("cover", (20, 50, 74, 76), (en(), 0.85 * en(), 0.706 * en(), 0.7 * en())),
        ({"pitch": 125}, 0.85 * en()),
        # Bond is good up to 250 from the bottom; and, if h is over 600, from 300 below the top.
        *sides("below", (237.5, 238.5), (0.7 * en(), en())),
        *sides("below", (337.5, 338.5), (0.7 * en(), en()), h=650),
        *sides("db", (32, 40), (en(32), en(40) / 0.92), cover=30),
        *sides("fc", (55, 70), (0.7 * en(fctm=2.12 * log(7.3)), 0.7 * en(fctm=2.12 * log(7.8)))),
        ({"lam": 0.8}, 0.7 * en() / 0.8),
        *sides("share", (0.1, 0.5, 1.1), (10 * 25, 0.5 * 0.7 * en(), 0.7 * en())),
        ({"db": 8, "share": 0.1}, 100),
    ],
)
def test_development_length(code, given, length):
    assert Bar(code, **given).straight() == pytest.approx(length)


@cases(
    "given length",
    ACI14=[
        *sides("side", (64, 65), (old_hook(), 0.7 * old_hook())),
        *sides("side", (64, 65), (old_hook(), 0.7 * 0.8 * old_hook()), ties=True),
        ({"tail": 49}, old_hook()),
        *sides("db", (35.8, 43), (0.7 * 0.8 * old_hook(35.8), old_hook(43)), ties=True),
        ({"epoxy": True, "lam": 0.85, "fc": 80}, 0.7 * 1.2 * old_hook(root=8.3) / 0.75),
        *sides("share", (0.5, 0.6), (8 * 25, 0.6 * 0.7 * old_hook())),
        ({"db": 10}, 150),
        *sides("side", (63, 63.5), (HOOK_US, 0.7 * HOOK_US), tail=50.8, **US),
        (US | {"tail": 50.5}, HOOK_US),
        (US | {"db": 8}, 6 * 25.4),
    ],
    ACI19=[
        *sides("side", (149, 150), (1.25 * new_hook(), new_hook())),
        *sides("side", (64, 65), (1.25 * new_hook(), new_hook()), core=True),
        *sides("pitch", (149, 150), (1.6 * new_hook(), new_hook()), side=150),
        ({"pitch": 100, "side": 150, "ties": True, "epoxy": True, "share": 0.5}, 1.2 * new_hook()),
        *sides("fc", (41, 43, 80), (new_hook(fc=41), new_hook(fc=43), new_hook(fc=80)), side=150),
        *sides("side", (63, 63.5), (1.25 * NEW_HOOK_US, NEW_HOOK_US), core=True, **US),
    ],
    ACI25=[
        *sides("db", (28.7, 32.3), (hook_25(28.7), 1.15 * hook_25(32.3)), side=64),
        ({"ties": True, "epoxy": True, "share": 0.5}, 1.2 * 0.7 * 0.8 * hook_25()),
    ],
    KDS=[
        *sides("side", (69, 70), (old_hook(), 0.7 * old_hook())),
        *sides("fy", (550, 551), (0.7 * 0.8 * old_hook(fy=550), 0.7 * old_hook(fy=551)), ties=True),
    ],
    # With covers too small for any reduction.
    CSA=[
        *sides("fc", (25, 63, 65), (2500 / 5 * 1.05, 2500 / sqrt(63) * 1.05, 2500 / 8 * 1.05), side=40),
        ({"side": 40, "epoxy": True, "lam": 0.75}, 1.2 / 0.75 * 2500 / 5 * 1.05),
        *sides("db", (16, 25), (150, 8 * 25), side=40, fc=64, fy=240),
    ],
    EN=[
        *sides("side", (75, 76, 100, 150), (en(), 0.7 * 0.994 * en(), 0.7 * 0.85 * en(), 0.7 * 0.7 * en())),
        *sides("share", (0.1, 0.5), (10 * 25, 0.5 * 0.7 * 0.85 * en()), pitch=225),
    ],
)
def test_development_length_of_a_hook(code, given, length):
    assert Bar(code, **given).hooked() == pytest.approx(length)


@cases(
    "given length",
    # For the Ø10 bar ld is 244 before its minimum, and it is this that is multiplied by 1.3.
    ACI14=[
        *sides("db", (8, 10, 35.8, 43), (300, 1.3 * 0.8 * aci(10), 1.3 * aci(35.8), nan)),
        (US | {"db": 8}, 12 * 25.4),
    ],
    KDS=sides("db", (34.9, 38.1), (1.3 * kds(34.9), nan)),
    CSA=sides("db", (8, 25), (300, 1.3 * csa())),
    EN=[
        *sides("cover", (25, 50), (1.5 * en(), 1.5 * 0.85 * en())),
        *sides("db", (10, 25), (200, 15 * 25), fc=60, fy=240),
    ],
)
def test_lap_length(code, given, length):
    bar = Bar(code, **given)
    assert bar.rules.lap(*bar.given).item() == pytest.approx(length, nan_ok=True)


@cases(
    "given lacks",
    # Ktr is 10 Av/s, and cb is the cover plus 12.5.
    ACI14=[({"fy": 550}, False)],
    ACI19=[
        *sides("fy", (549, 550), (False, True)),
        *sides("av", (1.24, 1.25), (True, False), fy=550),
        (SLAB | {"fy": 550}, False),
    ],
    KDS=[
        *sides("fy", (550, 551), (False, True), cover=40),
        *sides("cover", (49, 50), (True, False), fy=600),
        *sides("av", (0.62, 0.625), (True, False), fy=600, cover=45),
        *sides("cover", (33.5, 33.75), (True, False), fy=600, av=1),
    ],
    EN=[({"fy": 600, "cover": 20}, False)],
)
def test_high_strength_bars_need_confinement(code, given, lacks):
    bar = Bar(code, **given)
    assert bar.rules.lacks_confinement(bar.batch, bar.bar).item() == lacks


# With Av/s = 1 and d = 500, links resist this many kN for each unit of cot θ.
LINKS = 450 * 400 / 1.15 / 1000


@cases(
    "given d h shear length",
    ACI14=[({}, 290, 350, 0, 12 * 25), ({}, 310, 350, 0, 310)],
    CSA=[({}, 500, 600, 0, 450 * COT_35), ({}, 500, 700, 0, 0.72 * 700 * COT_35), ({}, 200, 250, 0, 12 * 25)],
    EN=[
        *[({"av": 1}, 500, 600, needed * LINKS, 225 * cot) for needed, cot in ((0.5, 1), (2, 2), (3, 2.5))],
        ({"av": 0.1}, 500, 600, 0.2 * LINKS, 225 * 2),
        ({}, 500, 600, 100, 500),
        (SLAB | {"av": 1}, 500, 600, 100, 500),
    ],
)
def test_how_far_bars_run_past_the_point_where_they_are_needed(code, given, d, h, shear, length):
    bar = Bar(code, **given)
    web = Web(*columns(d, h, shear * 1e3), bar.bar.stirrups)
    assert bar.rules.shift(bar.batch, bar.bar.diameter, web).item() == pytest.approx(length)


@cases(
    "given end length",
    ACI14=[
        ({}, {"shear": 400}, 200 + aci() - 1.3 * 500),
        ({}, {"shear": 400, "confined": False}, 200 + aci() - 500),
        ({}, {"shear": 100}, 150),
        ({}, {"shear": 400, "hooked": True}, 200),
        ({}, {"shear": 400, "hooked": True, "half_width": 100}, 150),
        (SLAB, {"shear": 100}, 0),
    ],
    # la = ld (Vu − 0.5 φVs) jd/Mn, where Mn/jd is the force in the bars. φVs is 150 kN for Av/s = 1 and fyt = 400.
    KDS=[
        ({"av": 1}, {"shear": 340}, 200 + kds() * (340 - 75) / 500),
        ({"av": 1}, {"shear": 260, "confined": False}, 200 + kds() * (260 - 75) / 500),
        ({"av": 1, "fyt": 600}, {"shear": 300}, 200 + kds() * (300 - 75 * 500 / 400) / 500),
        ({"av": 1}, {"shear": 50}, 200),
    ],
    CSA=[
        ({}, {"shear": 200}, csa() * 200 * COT_35 / 500),
        ({"av": 0.5}, {"shear": 200}, csa() * (200 - 0.5 * 0.85 * 0.5 * 400 * 0.45 * COT_35) * COT_35 / 500),
        ({"side": 40}, {"shear": 200, "hooked": True}, 525 * 200 * COT_35 / 500),
        ({}, {"shear": 20}, 150),
    ],
    # The force is VEd al/z: VEd/0.9 without links, and VEd cot θ/2 with them.
    EN=[
        ({}, {"shear": 360}, 0.7 * en() * 400 / 500),
        ({"av": 0.5}, {"shear": 300}, 0.7 * en() * 300 * 1.25 / 500),
        ({"side": 100}, {"shear": 450, "hooked": True}, 0.7 * 0.85 * en()),
        ({}, {"shear": 451}, inf),
    ],
)
def test_anchorage_past_the_face_of_an_end_support(code, given, end, length):
    assert Bar(code, **given).past_face(**end) == pytest.approx(length)


@pytest.mark.parametrize(("shear", "confined"), [(345, True), (266, False)])
def test_kds_allows_no_straight_end_once_ld_is_over_its_limit(shear, confined):
    assert Bar(EDITIONS["KDS"], av=1).past_face(shear, confined=confined) == inf


@cases(
    "given simple continuous length",
    ACI08=[(SLAB, 1 / 3, 1 / 4, 0)],
    ACI14=[({}, 1 / 3, 1 / 4, 150), (US, 1 / 3, 1 / 4, 6 * 25.4)],
    KDS=[({}, 1 / 3, 1 / 4, 150), (SLAB, 1 / 3, 1 / 4, 0)],
    EN=[({}, 1 / 4, 1 / 4, 10 * 25), (SLAB, 1 / 2, 1 / 4, 10 * 25)],
)
def test_bottom_bars_that_enter_a_support(code, given, simple, continuous, length):
    bar = Bar(code, **given)
    assert bar.rules.share_into_support(bar.batch, np.array([False, True])) == pytest.approx([simple, continuous])
    assert bar.rules.length_into_support(bar.batch, bar.bar.diameter, np.array([False])) == pytest.approx(length)


@pytest.mark.parametrize(("code", "length"), [("ACI08", 0), ("ACI14", 150), ("KDS", 0)])
def test_a_slabs_bottom_bars_at_a_continuous_support(code, length):
    bar = Bar(EDITIONS[code], **SLAB)
    assert bar.rules.length_into_support(bar.batch, bar.bar.diameter, np.array([True])) == pytest.approx(length)


@cases(
    "given spacing needed limit",
    # φVn = 600 kN and bw d = 150,000. A quarter of the steel stops, so d/(8 βb) = 250; and 1500 mm² continues.
    ACI14=[
        ({}, nan, 751, 2 / 3 * 600e3),
        ({"db": 35.8}, 251, 750, 3 / 4 * 600e3),
        ({"db": 43}, 251, 750, 2 / 3 * 600e3),
        ({}, 250, 751, 600e3 - 0.75 * 0.41 * 150e3),
        (US, 250, 751, 600e3 - 0.75 * 60 * PSI * 150e3),
    ],
    KDS=[({}, 250, 751, 600e3 - 0.75 * 0.42 * 150e3)],
    CSA=[({}, 250, 751, None)],
    EN=[({}, 250, 751, None)],
)
def test_the_shear_at_which_bars_may_stop_in_tension(code, given, spacing, needed, limit):
    bar = Bar(code, **given)
    stop = StopInTension(*columns(300, 500, given.get("db", 25), 600e3, spacing, 500, 1500, needed))
    assert bar.rules.shear_limit_at_stop(bar.batch, stop) == pytest.approx(limit)


@cases("stress", ACI19=[("fy",)], ACI25=[("1.25 fy",)], KDS=[("fy",)], CSA=[(None,)], EN=[(None,)])
def test_the_stress_that_integrity_bars_develop(code, stress):
    assert CODES[code].detailing.integrity_stress() == stress


@cases(
    "given gap",
    ACI14=[*sides("db", (24, 26), (25, 26)), ({"aggregate": "30 mm"}, 40), (US, 25.4)],
    CSA=[*sides("db", (21, 22), (30, 1.4 * 22)), ({"aggregate": "30 mm"}, 42)],
    EN=[*sides("db", (19, 21), (20, 21), aggregate="10 mm"), ({"aggregate": "30 mm"}, 35), ({"db": 12}, 20 + 5)],
)
def test_the_least_clear_gap(code, given, gap):
    bar = Bar(code, **given)
    assert bar.rules.bar_gap(bar.batch, bar.bar.diameter).item() == pytest.approx(gap)


@cases(
    "db tie size spacing",
    ACI14=[(20, 10, 500, 16 * 20), (32, 10, 500, 48 * 10), (20, 10, 300, 300)],
    EN=[(20, 6, 250, 15 * 20)],
)
def test_the_spacing_of_ties_around_compression_bars(code, db, tie, size, spacing):
    assert CODES[code].detailing.tie_spacing(*columns(db, tie, size)).item() == pytest.approx(spacing)


@cases(
    "given h area spacing",
    ACI14=[({"fy": 400}, 80, 160, 5 * 80), ({}, 100, 180, 450), ({"fy": 550}, 100, 140, 450), (US, 100, 180, 457.2)],
    ACI19=[({"fy": 280}, 100, 180, 450)],
    KDS=[({"fy": 400}, 80, 160, 5 * 80), ({"fy": 500}, 100, 160, 450), ({"fy": 400}, 1000, 1800, 450)],
    CSA=[({}, 90, 180, 5 * 90), ({}, 110, 220, 500)],
    EN=[({}, 120, 0.2 * 900, 3.5 * 120), ({}, 140, 0.2 * 900, 450)],
)
def test_distribution_steel_in_a_metre_of_slab(code, given, h, area, spacing):
    bar = Bar(code, **given)
    limits = bar.rules.cross_bars(bar.batch, *columns(1000, h, 900))
    assert (limits.area.item(), limits.spacing.item()) == pytest.approx((area, spacing))


@cases(
    "given sizes is_rib",
    # b, h, hf and spacing, by ACI 318-19 9.8.1 and EN 1992-1-1 5.3.1(6). Ribs at the limits, then just past each.
    ACI14=[
        ({}, (100, 400, 50, 850), True),
        *[({}, sizes, False) for sizes in ((99, 300, 50, 800), (100, 401, 50, 850), (100, 400, 50, 851))],
        (US, (101.6, 400, 50, 863.6), True),
        *[(US, sizes, False) for sizes in ((101, 400, 50, 800), (101.6, 400, 50, 865))],
    ],
    CSA=[({}, (100, 400, 50, 600), False)],
    EN=[
        *[({}, sizes, True) for sizes in ((100, 540, 140, 1500), (100, 450, 50, 500))],
        *[({}, sizes, False) for sizes in ((100, 541, 140, 1500), (100, 500, 139, 1500), (100, 500, 150, 1501))],
        ({}, (100, 400, 49, 500), False),
    ],
)
def test_the_limits_on_the_size_of_a_rib(code, given, sizes, is_rib):
    bar = Bar(code, **given)
    assert bar.rules.is_rib(bar.batch, *columns(*sizes)).item() == is_rib
