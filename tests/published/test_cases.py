"""Published examples, whose sources are in cases/expected.json, and the page that shows them."""

import pytest
from verification import EXPECTED, PAGE, ROOT, ROUNDING, figures, file_of, page, published

import soffit


@pytest.mark.parametrize("name", EXPECTED)
def test_case_gives_its_printed_figures_or_the_reason_why_not(name):
    """Those with no tolerance follow another reading of the code, and are worked by hand in its own tests."""
    worst, case = max(abs(each.difference) for each in figures(name)[1]), EXPECTED[name]
    assert worst <= (case.get("within", 0.01) or worst)
    assert (worst > ROUNDING) == ("why" in case)


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("aci-1-as-printed", "fail"),
        ("aci-4-as-printed", "fail"),
        ("kci-6.2", "incomplete"),
        ("sp-aci14-one-way-slab", "pass"),
    ],
)
def test_verdict_is_the_examples_own_or_incomplete_without_bar_sizes(name, status):
    assert soffit.check(file_of(name)).status == status


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_a_shipped_example_says_what_the_defaults_give(number):
    said = " ".join(file_of(f"aci-{number}-as-printed").read_text("utf-8").replace("#", "").split())
    assert f" {EXPECTED[f'aci-{number}-by-code']['values']['deflection.total']:.1f} " in said


def test_the_page_and_the_readme_show_the_cases():
    assert PAGE.read_text("utf-8") == page(), "run python tools/verification.py"
    assert f"{len(published())} published examples" in (ROOT / "README.md").read_text("utf-8")
