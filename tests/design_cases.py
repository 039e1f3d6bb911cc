"""Seeded random members with no bars, of every kind that Soffit checks."""

import random

from helpers import CODES

KINDS = ("simple", "cantilever", "end span", "fixed", "continuous", "overhang", "T", "slab", "rib", "moments")


def random_member(seed, kind=None):
    pick = random.Random(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    code = pick.choice(CODES)
    is_us = code.startswith("ACI") and pick.random() < 0.35

    def length(mm, step):
        return f"{round(mm / 25.4 / step * 25) * step / 25:g} in" if is_us else f"{round(mm / step) * step} mm"

    def span(metres):
        return f"{round(metres / 0.3048 * 2) / 2:g} ft" if is_us else f"{metres:.1f} m"

    main = pick.uniform(4, 9)
    keys = {
        "name": f"M{seed}",
        "code": code,
        "fc": pick.choice(["4000 psi", "5000 psi"] if is_us else ["25 MPa", "30 MPa", "35 MPa", "40 MPa"]),
        "fy": "60 ksi" if is_us else "500 MPa" if code.startswith("EN") else pick.choice(["400 MPa", "420 MPa"]),
        "cover": "1.5 in" if is_us else pick.choice(["30 mm", "40 mm"]),
        "span": span(main),
        "supports": "simple",
        "b": length(pick.uniform(250, 450), 50),
        "h": length(1000 * main / pick.uniform(9, 13), 50),
        "dead": f"{pick.uniform(5, 30):.1f} kN/m",
        "live": f"{pick.uniform(4, 22):.1f} kN/m",
        "sustained_live": "25%",
    }
    if not code.startswith("EN"):
        keys["limit"] = pick.choice(["damageable", "non-damageable", "floor"])
    if pick.random() < 0.5:
        keys["joints.width"] = length(pick.uniform(400, 600), 50)
    spans = [span(main * pick.uniform(0.7, 1)) for _ in range(pick.randint(2, 4))]
    if kind == "simple" and pick.random() < 0.4:
        keys["loads.point"] = [{"at": span(main * pick.uniform(0.25, 0.5)), "dead": "30 kN", "live": "25 kN"}]
    elif kind == "cantilever":
        keys |= {"supports": "cantilever", "span": span(main / 3)}
    elif kind == "end span":
        keys["supports"] = pick.choice(["one end continuous", "both ends continuous"])
    elif kind == "fixed":
        keys["supports"] = pick.choice(["fixed", "propped"])
        keys.pop("joints.width", None)
    elif kind == "continuous":
        keys |= {"supports": "continuous", "span": spans}
        if keys.pop("joints.width", None):
            keys["joints.columns"] = [{"b": "500 mm", "h": "500 mm", "height": "3.5 m"}]
    elif kind == "overhang":
        keys |= {"supports": ["pin", "pin", "free"], "span": [span(main), span(main / 4)]}
    elif kind == "T":
        keys |= {
            "shape": pick.choice("TTL"),
            "hf": length(125, 25),
            "spacing": span(3),
            "dead": "2 kPa",
            "live": "3 kPa",
        }
        keys |= pick.choice([{}, {"supports": "continuous", "span": spans}])
    elif kind in ("slab", "rib"):
        main *= 0.6 if kind == "slab" else 0.9
        keys |= {"span": span(main), "cover": "0.75 in" if is_us else "25 mm"}
        keys |= {"dead": f"{pick.uniform(1, 3):.1f} kPa", "live": f"{pick.uniform(2, 5):.1f} kPa"}
        if kind == "slab":
            keys |= {
                "member": "slab",
                "b": None,
                "h": length(1000 * main / pick.uniform(17, 22), 12.5 if is_us else 10),
            }
        else:
            keys |= {"member": "ribbed slab", "b": length(150, 25), "h": length(1000 * main / 14, 25)}
            keys |= {"hf": length(75, 25), "spacing": length(750, 25)}
        ends = [{"supports": "continuous", "span": [span(main)] * 3}, {"supports": "one end continuous"}]
        keys |= pick.choice([{}, *ends])
    elif kind == "moments":
        moment = pick.uniform(1.2, 2.2) * main**2
        dead = [-moment * pick.uniform(0.3, 1.2), 0.65 * moment, -moment]
        keys |= {"supports": "both ends continuous", "dead": None, "live": None}
        keys["moments.dead"] = [f"{value:.1f} kN*m" for value in dead]
        keys["moments.live"] = [f"{0.5 * value:.1f} kN*m" for value in dead]
    if pick.random() < 0.15:
        keys["h"] = None
    return {key: value for key, value in keys.items() if value is not None}
