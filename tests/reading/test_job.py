"""A job file."""

from pathlib import Path

import pytest
from helpers import member

import soffit
from soffit.reading.job import Job

GOOD = member(name="B1", limit="floor").to_dict()


def test_it_opens_whole_and_a_bad_member_is_an_error_row(cli):
    Path("job.toml").write_text(Job([GOOD, GOOD | {"name": "B2", "span": "6"}], ["A note."]).to_toml(), "utf-8")
    result = soffit.check_schedule("job.toml")
    assert [(row.name, row.status) for row in result.rows()] == [("B1", "pass"), ("B2", "error")]
    assert (result.member("B1"), result.notes) == (soffit.Member(GOOD), ("A note.",))
    assert "job.toml: B2, span: 6 has no unit" in cli("check", "job.toml").stderr
    assert soffit.report("job.toml").startswith(b"%PDF")
    with pytest.raises(soffit.InputError, match="check_schedule"):
        soffit.load("job.toml")


def test_members_take_the_jobs_title_block_where_they_give_none():
    job = Job([GOOD, GOOD | {"report": {"by": "CD"}}], report={"project": "Riverside", "by": "AB"})
    result = soffit.check_schedule("job.toml", contents=job.to_toml().encode())
    assert [result.member(index).to_dict()["report"] for index in (0, 1)] == [
        {"project": "Riverside", "by": "AB"},
        {"project": "Riverside", "by": "CD"},
    ]


def test_a_models_beam_that_was_saved_with_no_bars_can_be_designed(tmp_path):
    moments = {"at": ["0 m", "3 m", "6 m"], "dead": ["0 kNm", "70 kNm", "0 kNm"], "live": ["0 kNm", "40 kNm", "0 kNm"]}
    beam = {key: value for key, value in GOOD.items() if key not in ("bars", "loads")} | {"moments": moments}
    (path := tmp_path / "job.toml").write_text(Job([beam]).to_toml(), "utf-8")
    assert soffit.check_schedule(path).counts["incomplete"] == 1
    assert soffit.design(path).counts["pass"] == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("job = 2", "upgrade"),
        ("job = 1", "members"),
        ("job = 1\ncode = 'EC2'", "no such key"),
        ("job = 1\nmembers = [{}]\nnew_members.live = '5 kPa'", "new_members.live: this table takes"),
        ("job = 1\nmembers = [{}]\nreport = 'Riverside'", "report: this is not a table"),
    ],
)
def test_one_that_cannot_be_read(text, words):
    with pytest.raises(soffit.InputError, match=words):
        soffit.check_schedule("job.toml", contents=text.encode())
