"""The form has every key, and gives back the member that it was given."""

import json

import pytest
from helpers import FAILING, member
from reporting.reports import MEMBERS

import soffit
from soffit.reading.member.keys import every_key
from soffit.web import form
from soffit.web.form_tree import from_form, to_form

SPANS = {"span": ["6 m", "5 m"], "supports": "continuous", "top": "4Ø25"}
MORE = [
    SPANS
    | {"h": ["600 mm", "500 mm"], "dead": {"screed": "3 kN/m", "wall": ["9 kN/m", "2 kN/m"]}, "clear_span": "4.8 m"},
    SPANS | {"live": ["5 kN/m", "6 kN/m"], "spans.2.loads.dead.tank": "4 kN/m", "support_bottom": []},
    SPANS | {"joints": {"columns": [{"b": "400 mm", "h": "400 mm", "height": "3 m"}], "3": {"columns": []}}},
    {"supports": "fixed", "bars.left": {"top": "4Ø25", "ends": "hooked"}, "bars.support.top": "3Ø20"},
    {"partial": [{"start": "0 m", "end": "3 m", "dead": ["0 kN/m", "9 kN/m"]}], "bottom": "4Ø25; 2Ø20"},
    {"supports": "fixed", "top": "4Ø25", "moments": {"total": ["-100 kNm", "55 kNm", "-100 kNm"]}},
    {"supports": "cant", "span": "2 m", "top": "4Ø25", "moments": {"dead": "30 kNm", "live": "40 kNm"}},
    {"moments": {"at": ["0 m", "3 m", "6 m"], "total": ["0 kNm", "157 kNm", "0 kNm"]}, "self_weight": "no"},
    {"stirrups": {"bars": "Ø10@200", "legs": 4}, "code": "ec2", "methods": ["Frosch"], "sustained_live": 0.3},
]


def test_every_key_has_a_field_with_a_line_of_help():
    nodes = list(form.every_node())
    keys = {node["key"].replace("every_joint", "joints") for node in nodes}
    keys |= {key.rpartition(".")[0] for key in keys}
    keys |= {
        f"moments.{station['name']}" for node in nodes if node["key"] == "moments.at" for station in node["fields"]
    }
    # The bars at the two ends are those of the first and the last support.
    keys |= {f"bars.{end}.{node['own'][5:]}" for node in form.support_rows() for end in ("support", "left", "right")}
    assert set(every_key()) - keys == {"format"}
    assert all(0 < len(item["help"]) < 130 for node in nodes for item in (node, *node.get("fields", ())))


@pytest.mark.parametrize("keys", [*MEMBERS, *FAILING.values(), *MORE])
def test_a_member_comes_back_the_same(keys):
    shown = json.loads(json.dumps(to_form(member(**keys).to_dict())))
    assert soffit.Member(from_form(shown)) == member(**keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"sustaned": 1},
        {"spans": {"9": {"section": {"h": "1 m"}}}},
        {"joints": "pin"},
        {"section": {"b": "300 mm", "h": ["1 m", "2 m"]}},
        {"span": ["6 m", "5 m"], "supports": ["pin", "pin"]},
        {"loads": "heavy"},
    ],
)
def test_a_value_that_fits_no_field_is_kept_and_is_still_an_error(keys):
    with pytest.raises(soffit.InputError):
        soffit.Member(from_form(to_form(member().to_dict() | keys)))
