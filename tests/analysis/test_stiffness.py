"""Averaged and integrated stiffness, against a finite-element beam."""

import random
from dataclasses import replace

import numpy as np
import pytest
from analysis.elements import Beam, Span, deflections, random_beam
from helpers import result, span, warned

import soffit


def checked(beam, **keys):
    return soffit.check(beam.keys() | keys, estimate=False)


@pytest.mark.parametrize("seed", range(30))
def test_against_finite_elements(seed):
    beam = random_beam(random.Random(seed))
    default, integrated = checked(beam).spans, checked(beam, averaging="integrated").spans
    for usual, asked, figures in zip(
        default, integrated, deflections(beam, [s.multiplier for s in default]), strict=True
    ):
        for name, expected in figures.items():
            if expected > usual.length / 1000:
                assert getattr(usual.deflection, name) >= 0.85 * expected
                assert getattr(asked.deflection, name) == pytest.approx(expected, rel=0.03)
            else:
                assert getattr(asked.deflection, name) < 1.03 * usual.length / 1000


def worst_sag(beam):
    return max(c.ratio for c in checked(beam).checks() if c.id.startswith("deflection"))


@pytest.mark.parametrize("seed", range(30, 60))
def test_less_steel_or_more_load_never_sags_less(seed):
    """Less steel over a support lets the spans behind an overhang lift it, so the members here have none."""
    beam = random_beam(random.Random(seed))
    beam.ends[-1] = "pin" if beam.ends[-1] == "free" else beam.ends[-1]
    ratios = []
    for share in np.linspace(1, 0.6, 5):
        less = [replace(s, bottom=s.bottom * share, top=s.top * share) for s in beam.spans]
        more = [replace(s, live=s.live / share) for s in beam.spans]
        ratios.append(
            [
                worst_sag(replace(beam, spans=less, support_top=beam.support_top * share)),
                worst_sag(replace(beam, spans=more)),
            ]
        )
    assert (np.diff(ratios, axis=0) > -1e-3).all()


@pytest.mark.parametrize("code", ["ACI 318-19", "ACI 318-14", "CSA A23.3-14"])
@pytest.mark.parametrize("load", [8, 14, 25])
def test_weaker_restraint_never_sags_less(code, load):
    beam = Beam(code, [Span(7000, 600, load, load, 1250, 400)], [], 1250)
    ends = ["fixed", *np.geomspace(1e13, 1e7, 25), "pin"]
    assert (np.diff([worst_sag(replace(beam, ends=[end, end])) for end in ends]) > -1e-3).all()


BARS = {"code": "ACI 318-19", "self_weight": True, "bottom": "4Ø20", "top": "2Ø16", "support_top": "3Ø20"}
SEVEN = BARS | {"span": "7 m", "dead": "10 kN/m", "live": "8 kN/m"}
BARELY = SEVEN | {"supports": "both ends continuous", "moments.total": ["-1 kNm", "135.7 kNm", "-1 kNm"]}


def test_ends_that_barely_hog_leave_a_simple_span():
    held = result(**BARELY)
    assert held.spans[0].deflection.after_attachment == pytest.approx(
        span(**SEVEN).deflection.after_attachment, rel=0.01
    )
    assert any("an end that gives little restraint" in line for line in held.assumptions)


def test_the_users_own_average_is_honoured_and_warned_of():
    own = result(**BARELY, averaging="mean")
    sections = own.spans[0].sections
    assert own.spans[0].Ie == pytest.approx((sections["mid"].Ie + sections["left"].Ig) / 2)
    assert (own.status, warned(own, "may underestimate the deflection"), warned(own, "which fails")) == (
        "pass",
        True,
        True,
    )
    assert not warned(result(**SEVEN, averaging="mean"), "flatters")


TEE = {"bf": "1200 mm", "hf": "150 mm", "bottom": "3Ø16", "top": "4Ø20", "support_top": "4Ø20", "dead": "20 kN/m"}
STEP = {"h": ["600 mm", "300 mm"], "dead": ["10 kN/m", "4 kN/m"], "live": ["8 kN/m", "3 kN/m"]}


@pytest.mark.parametrize(
    ("keys", "index", "sag", "why"),
    [
        (STEP | {"span": ["7 m", "3 m"], "supports": "continuous"}, 0, 17.5, "different sections"),
        (TEE | {"span": ["4 m", "2.2 m"], "supports": ["pin", "pin", "free"], "live": "12 kN/m"}, 1, 5.23, "overhang"),
    ],
)
def test_members_that_the_average_passes_wrongly(keys, index, sag, why):
    """The figures are another finite-element program's."""
    found = result(**BARS | keys)
    assert (found.status, 0.99 < found.spans[index].deflection.after_attachment / sag < 1.1) == ("fail", True)
    assert why in " ".join(found.assumptions)
    asked = span(index, **BARS | keys, averaging="integrated")
    assert (asked.averaging, asked.deflection.after_attachment) == ("integrated", pytest.approx(sag, rel=0.01))


def test_the_codes_average_stands_for_like_spans():
    keys = SEVEN | {"span": ["7 m"] * 3, "supports": "continuous", "dead": "16 kN/m", "live": "14 kN/m"}
    assert [s.deflection for s in result(**keys).spans] == [
        s.deflection for s in result(**keys, averaging="mean").spans
    ]
