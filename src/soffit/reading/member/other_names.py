"""Other names that engineers use for the keys.

A schedule accepts any of these names as a header. In a member file, the error suggests the proper key.
"""

from collections.abc import Mapping

from ..text import folded

OTHER_NAMES = {
    "name": "mark, label, id, beam, beam mark, beam id, beam name, beam no, member id, member mark, member name, "
    "slab mark, beam ref, designation, 부재번호, ref, reference, tag, element, unique name, 부재명, 부재, 기호, 부호",
    "code": "design code, standard, 설계기준, 기준",
    "span": "length, effective span, leff, span length, spans, beam span, 경간, 스팬",
    "clear_span": "ln, clear length, 순경간",
    "supports": "support, support type, support condition, support conditions, end conditions, end condition, "
    "continuity, fixity, 지점조건, 지지조건, 지점",
    "member": "member type, member kind, kind",
    "section.b": "width, bw, web width, breadth, beam width, 폭",
    "section.h": "depth, height, overall depth, total depth, thickness, slab thickness, beam depth, 춤, 높이, 두께",
    "section.bf": "flange width, beff, be, effective width",
    "section.hf": "flange thickness, flange depth, tf",
    "section.spacing": "beam spacing",
    "section.cover": "clear cover, nominal cover, concrete cover, cc, 피복, 피복두께",
    "section.stirrup": "stirrups, shear links, shear reinforcement, link dia, link diameter, link size, "
    "link, links, stirrup dia, stirrups dia, links dia, stirrup diameter, stirrup size, ties, 스터럽, 늑근",
    "steel.fyt": "fyv, fywk, fys",
    "concrete.fc": "fck, fpc, concrete, concrete strength, concrete grade, 콘크리트강도",
    "steel.fy": "fyk, steel, steel grade, steel strength, yield strength, 철근강도",
    "bars.support.top": "support bars, 단부상부근",
    "bars.support.bottom": "단부하부근",
    "bars.lengths": "bar lengths",
    "bars.ends": "bar ends",
    "bars.skin": "skin bars, side bars, skin steel",
    "bars.bottom.area": "as, as bottom, as bot, bottom area",
    "bars.top.area": "as top, top area, asc",
    "bars.bottom.d": "effective depth",
    "loads.dead": "dl, dead load, sdl, superimposed dead, superimposed dead load, sidl, wd, wdl, gk, permanent, "
    "고정하중",
    "loads.live": "ll, live load, wl, wll, qk, imposed, imposed load, 활하중, 적재하중",
    "loads.sustained_live": "sustained, sustained ll, sustained live load, live sustained, psi2, ψ2",
    "loads.tributary_width": "tributary, trib width, load width",
    "loads.torsion.dead": "dead torque, torque dead, dead torsion, torsion dead, t dead",
    "loads.torsion.live": "live torque, torque live, live torsion, torsion live, t live",
    "loads.snow": "snow load",
    "deflection.limit": "deflection limit, defl limit, 처짐제한",
    "vibration.min_frequency": "minimum frequency, least frequency, frequency limit, required frequency",
    "fatigue.check": "fatigue, check fatigue, fatigue rule, 피로검토, fatigue limit, "
    "stress range limit, allowable stress range",
    "cracking.exposure": "exposure class, environment",
}


def by_name(keys: Mapping[str, str]) -> dict[str, str]:
    """Turn a table such as OTHER_NAMES round, so that each name (in its `folded` form) leads to its key."""
    return {folded(name): key for key, names in keys.items() for name in names.split(", ")}
