"""Whatever the page can save opens again, on the page and from the command, with the same verdicts."""

import pytest
from engine.test_properties import members
from helpers import BEAM
from hypothesis import example, given, settings
from hypothesis import strategies as st
from reading.models import BARS, FORCES, checked, tables

import soffit
from soffit.reading.member.file import changed
from soffit.web import imports, jobs, revisions
from soffit.web import members as member_routes
from soffit.web.drafts import Draft, Drafts
from soffit.web.form_tree import to_form

COMBINATIONS = "Left out: " + ", ".join(["1.2D+1.0L+1.0EX+0.3EY"] * 20)
PIECES = ["a.", ". ", '"', "'", '"""', "'''", "\\", "\n", "#", "=", "[[members]]", "\xa0", "보", "\x00", "1.2D+1.6L, "]
TEXTS = st.text(max_size=20) | st.builds(
    lambda pieces, times: "".join(pieces) * times,
    st.lists(st.sampled_from(PIECES), max_size=3),
    st.sampled_from([1, 60]),
)
# What a user may have left in the form: nothing odd, a wrong value, a missing one, or a query.
EDITS = st.sampled_from([{}, {}, {"span": "6"}, {"bottom": None}, {"code": None}, {"hold": "Ask the architect."}])


@st.composite
def forms(draw):
    words = {"name": draw(TEXTS), "report.project": draw(TEXTS)}
    return to_form(changed({}, draw(members()) | draw(EDITS) | words))


def saved(forms, notes):
    return jobs.save_job(Drafts(forms=forms, notes=notes)).body


def verdicts(schedule):
    return [(row.status, row.strength, row.ratio) for row in schedule.rows()]


@settings(max_examples=60)
@given(st.lists(forms(), min_size=1, max_size=3), st.lists(TEXTS, max_size=3))
@example([to_form(changed({}, BEAM))], [COMBINATIONS])
def test_a_saved_job_opens_with_the_same_verdicts(forms, notes):
    before = Drafts(forms=forms, notes=notes)
    contents = saved(forms, notes)
    reopened = Drafts(**jobs.open_file(contents, "job.toml"))
    assert reopened.notes == notes
    assert jobs.verdicts(reopened) == jobs.verdicts(before)
    assert verdicts(soffit.check_schedule("job.toml", contents=contents)) == verdicts(before.checked())


def test_a_models_beams_keep_their_verdicts_when_some_cannot_be_checked_yet():
    """B2 alone has bars, and B6 is left with one station."""
    model = tables()
    model[FORCES] = [row for row in model[FORCES] if row[1] != "B6" or row[6] == 0]
    bars = BARS.replace("Section", "Label").replace("B60X80", "B2")
    before = checked(model, bars)
    brought_in = imports.schedule_members(before)
    after = soffit.check_schedule("job.toml", contents=saved(brought_in["forms"], list(brought_in["notes"])))
    assert all(note.startswith("Only for the 4 members from ") for note in after.notes)
    assert after.notes
    statuses = [row.status for row in after.rows()]
    assert statuses == [row.status for row in before.rows()]
    assert (statuses.count("pass"), statuses.count("incomplete")) == (1, 3)


@pytest.mark.parametrize("route", [jobs.save_job, jobs.job_workbook, jobs.job_report])
def test_an_empty_job_is_refused_in_words(route):
    with pytest.raises(soffit.InputError, match="the job has no members"):
        route(Drafts(forms=[]))


def test_a_spans_unnamed_part_does_not_replace_the_members():
    form = to_form(changed({}, BEAM | {"span": ["6 m", "6 m"], "supports": "continuous", "top": "4Ø25"}))
    form["loads"]["dead"] = [{"load": "16 kN/m"}, {"name": "finishes", "load": "1 kN/m"}]
    form["spans"][1]["loads"] = {"dead": [{"load": "14 kN/m"}, {"name": "wall", "load": "6 kN/m"}]}
    (typed,) = Drafts(forms=[form]).checked()
    added_up = soffit.check(
        BEAM | {"span": ["6 m"] * 2, "supports": "continuous", "top": "4Ø25", "dead": ["17 kN/m", "37 kN/m"]}
    )
    assert typed.spans[1].sections["mid"].Ma == pytest.approx(added_up.spans[1].sections["mid"].Ma)


@pytest.mark.parametrize("bars", ["3Ø16/2Ø16/3Ø16", "3Ø16 | 2Ø16 | 3Ø16", "3Ø16, 2Ø16, 3Ø16"])
def test_bars_that_may_be_listed_span_by_span_do_not_pass(bars):
    form = to_form(changed({}, BEAM | {"span": ["6 m"] * 3, "supports": "continuous", "top": "4Ø25"}))
    form["bars"]["bottom"] = [{"bars": bars}]
    assert jobs.verdicts(Drafts(forms=[form]))[0]["verdict"] == "incomplete"


def test_an_estimate_that_governs_is_in_the_first_verdict():
    reply = member_routes.check(Draft(form=to_form(changed({}, BEAM | {"estimate.governs": True}))))
    assert "advisory" not in {row["status"] for row in reply["checks"] if row["title"].startswith("Estimate")} != set()


def test_an_update_lists_each_load_that_it_removes():
    row = changed({}, BEAM | {"name": "B1", "span": ["6 m", "6 m"], "supports": "continuous"})
    edited = changed(row, {"loads.dead": {"part 1": "15 kN/m", "wall": "9 kN/m"}, "spans.2.loads.live": "40 kN/m"})
    revised = revisions.revise(revisions.Revision(old=[to_form(edited)], new=[to_form(row)]))
    assert revised["removed"] == ["B1: Dead load, wall; Span 2, Live load"]
    weaker = revisions.revise(revisions.Revision(old=[to_form(changed(row, {"fc": "21 MPa"}))], new=[to_form(row)]))
    assert weaker["changed"] == ["B1: Concrete strength from 21 MPa to 30 MPa"]
