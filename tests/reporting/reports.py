"""Members that reach every formula and every kind of drawing, and ways to read their reports."""

import io

from helpers import member
from pypdf import PdfReader

import soffit
from soffit.api.members import calculation_of
from soffit.model.formula import Sheet
from soffit.reporting.report.working import working

ALL_METHODS = {"methods": ["Gergely-Lutz", "Frosch", "1999 spacing", "KDS appendix"], "working": True}
LIGHT = {"density": "1750 kg/m3", "fy": "500 MPa"}
MEMBERS = [
    {"self_weight": True, "top": "2Ø16", "attached_after": "3 months", "limit": "non-damageable", "camber": "9 mm"},
    {"supports": "cantilever", "span": "2.5 m", "top": ["4Ø20", "2Ø16"], "uncracked": "transformed", "n": "rounded"},
    {"supports": "both ends continuous", "support_top": "4Ø25", "hf": "110 mm", "spacing": "3 m", "flange": "Ø12@200"},
    {
        "supports": "propped",
        "top": "3Ø25",
        "shape": "L",
        "hf": "60 mm",
        "spacing": "2 m",
        "fc": "55 MPa",
        "cement": "R",
    },
    {"span": ["7 m", "6 m", "2 m"], "supports": ["pin", "pin", "pin", "free"], "top": "4Ø25", "steel_stress": "code"},
    {"h": "1100 mm", "span": "12 m", "skin": "Ø12@150", "shape": "I", "bf": "700 mm", "hf": "120 mm"} | ALL_METHODS,
    {"member": "bridge slab", "bottom": "2Ø25", "dead": "40 kPa", "time.model": "ACI 209", "fct": "2.6 MPa"} | LIGHT,
    {"member": "box girder", "lightweight": "fine blend", "blend": "30%", "fc": "35 MPa", "dead": "45 kN/m"} | LIGHT,
    {
        "span": ["7 m", "3 m"],
        "supports": "continuous",
        "top": "2Ø16",
        "joints.2.columns": [{"b": "400 mm", "h": "400 mm", "height": "3 m"}],
        "joints.2.bars": {"top": "3Ø20", "reach": "1 m"},
        "extra": [{"face": "bottom", "bars": "2Ø20", "start": "1 m", "end": "5 m"}],
        "panels": ["4 m", "5 m"],
        "dead": {"finishes": "1.5 kPa", "wall": "9 kN/m"},
        "dead_after": ["finishes"],
        "min_frequency": "4 Hz",
        "fatigue.check": True,
        "stages": [{"at": "14 days", "load": "9 kN/m"}, {"at": "3 months", "live": "50%"}],
    },
    {"stirrups": "Ø10@100/200", "fy": "500 MPa", "wind": "-30 kN/m", "top": "3Ø20", "rules": "KDS"},
    {
        "min_frequency": "4 Hz",
        "fatigue.check": True,
        "dead_after": "15%",
        "time.model": "GL2000",
        "attached_under": "sustained",
        "averaging": "integrated",
    },
    {
        "span": ["7 m", "6 m"],
        "supports": "continuous",
        "top": "3Ø20",
        "joints": {"width": "400 mm", "monolithic": True},
        "redistribution": "15%",
        "rules": "KDS",
    },
    {"span": ["6 m", "0.5 m"], "supports": ["pin", "pin", "free"], "top": "3Ø20"},
    {
        "span": ["7 m", "6 m"],
        "supports": ["fixed", "pin", "pin"],
        "top": "2Ø12",
        "stirrups": "Ø10@150",
        "bars": {"lengths": "drawn", "left": {"ends": "hooked"}, "support": {"top": "3Ø25", "reach": "30%"}},
        "joints.width": "500 mm",
        "rules": "KDS",
    },
    {
        "bottom": ["5Ø28", "3Ø28"],
        "top": "4Ø20",
        "b": "400 mm",
        "stirrups": "Ø10@200",
        "dead": "90 kN/m",
        "rules": "KDS",
    },
    {"supports": "fixed", "top": ["4Ø25", "3Ø25"], "stirrups": "Ø10@200", "fy": "500 MPa", "rules": "KDS"},
    {"member": "slab", "b": None, "h": "250 mm", "bottom": "Ø16@150", "distribution": "Ø12@200", "rules": "KDS"},
    {"top": "2Ø16", "stirrups": "Ø12@125", "skin": "Ø12@250", "loads.torsion": {"dead": "12 kNm", "live": "8 kNm"}},
    {"top": "2Ø16", "stirrups": "Ø10@150", "loads.torsion.dead": "30 kNm", "strength.torsion": "compatibility"},
    {"b": "700 mm", "bottom": "2Ø32", "dead": "3 kN/m", "live": "1 kN/m"} | ALL_METHODS | LIGHT,
]
_COLUMNS = {"columns": [{"b": "18 in", "h": "18 in", "height": "12 ft"}] * 2}
ON_COLUMNS = soffit.Member(
    {
        "name": "TB-2",
        "code": "ACI 318-19",
        "span": ["24 ft", "30 ft", "22.5 ft"],
        "supports": "continuous",
        "fc": "4000 psi",
        "fy": "60 ksi",
        "section": {"b": "14 in", "h": "24 in", "cover": "1.5 in", "hf": "5 in", "spacing": "10 ft"},
        "bars": {"bottom": "3#8", "top": "2#6", "stirrups": "#4@10", "support": {"top": "4#9"}},
        "loads": {"dead": "1.4 kip/ft", "live": "1.0 kip/ft", "sustained_live": "25%"},
        "strength.governs": True,
        "spans.2.bars.bottom": "4#9",
        "spans.2.loads.point": [{"at": "12 ft", "dead": "10 kip", "live": "8 kip"}],
        "spans.3.bars.bottom": "3#7",
        "joints": dict.fromkeys("1234", _COLUMNS),
    }
)


def steps_of(keys, full=True):
    sheet = Sheet()
    return working(calculation_of(member(**keys), sheet=sheet), sheet, full), sheet


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]
