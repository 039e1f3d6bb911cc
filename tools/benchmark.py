"""Measures Soffit's speed and memory, beside concreteproperties in the same run: python tools/benchmark.py

It needs the test and benchmark extras, Chromium, and a Unix system for the memory figures. It exits with 1 if a target
is missed.
"""

import argparse
import compileall
import csv
import os
import platform
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import soffit

SOFFIT = [sys.executable, "-m", "soffit"]
BEAM = Path(__file__).parents[1] / "examples" / "beam.toml"
CODES = ("ACI 318-14", "ACI 318-19", "NSCP 2015", "CSA A23.3-14", "KDS 14 20 30")
SUPPORTS = ("simple", "cantilever", "one end continuous", "both ends continuous")
MILLION = 1_000_000
# With these bars, nearly every member of the floor fails.
TOO_FEW_BARS = [f"--set={key}" for key in ("bottom=2Ø16", "top=2Ø16", "stirrups=Ø10@150", "strength.governs=true")]

# What was measured, its figure, its target, and whether that is met.
Line = tuple[str, str, str, bool]


def median_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def process(*command: object) -> tuple[float, float, str]:
    """A whole process: its seconds, its peak memory in MB, and what it printed."""
    start = time.perf_counter()
    with subprocess.Popen([str(part) for part in command], stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), printed


def reference() -> float:
    """Seconds for concreteproperties to build its simplest section, with one bar, and find its cracked properties."""
    from concreteproperties import stress_strain_profile as profile
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from concreteproperties.pre import add_bar
    from sectionproperties.pre.library import rectangular_section

    block = profile.RectangularStressBlock(30, 0.85, 0.85, 0.003)
    concrete = Concrete("concrete", 2.4e-6, profile.ConcreteLinear(25_743), "grey", block, 3.4)
    steel = SteelBar("steel", 7.85e-6, profile.SteelElasticPlastic(420, 200_000, 0.05), "black")

    def work() -> object:
        outline = rectangular_section(d=600, b=300, material=concrete)
        section = add_bar(outline, 1963, steel, 150, 63)
        return ConcreteSection(section).calculate_cracked_properties()

    return median_time(work, 200)


class Yardstick:
    """The reference, timed before and after each measure, since a shared machine's speed drifts."""

    def __init__(self, reference: str = "reference") -> None:
        self.reference = reference
        self.times = [self._once()]

    def _once(self) -> float:
        return float(process(sys.executable, __file__, "--part", self.reference)[2])

    def since(self) -> float:
        """Its seconds, around what has run since the last call."""
        self.times.append(self._once())
        return statistics.mean(self.times[-2:])


def write_schedule(path: Path, rows: int) -> Path:
    """Five codes, four kinds of support, with and without flanges; no two rows alike."""
    pick = random.Random(1)
    header = "Mark,Code,Span (m),Supports,b (mm),h (mm),bf (mm),hf (mm),fc (MPa),fy (MPa),Cover (mm),Stirrup (mm),"
    header += "Bottom,Top,Support top,Dead (kN/m),Live (kN/m),Sustained live (%),Limit"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header.split(","))
        for row in range(rows):
            supports = pick.choice(SUPPORTS)
            span = round(pick.uniform(1.8, 3) if supports == "cantilever" else pick.uniform(4, 8), 2)
            sizes = pick.choice((300, 350, 400)), pick.randrange(450, 751, 25), *pick.choice((("", ""), (900, 120)))
            bars = [f"{pick.randint(2, 4)}Ø{pick.choice(each)}" for each in ((20, 25), (12, 16), (20, 25))]
            loads = round(pick.uniform(5, 20), 2), round(pick.uniform(4, 15), 2), 25
            materials = pick.choice((25, 28, 30, 35)), 420, 40, 10
            limit = pick.choice(("damageable", "floor"))
            writer.writerow([f"B{row}", pick.choice(CODES), span, supports, *sizes, *materials, *bars, *loads, limit])
    return path


def _in_service(path: Path) -> soffit.Member:
    """A sweep checks strength only where it governs, or is asked for."""
    return soffit.load(path).replace({"strength.governs": False})


def sweep_seconds(estimate: bool) -> float:
    member, pick = _in_service(BEAM), np.random.default_rng(1)
    varied = {
        "span": (pick.uniform(4, 8, MILLION), "m"),
        "h": (pick.uniform(450, 800, MILLION), "mm"),
        "fc": (pick.uniform(25, 45, MILLION), "MPa"),
        "live": (pick.uniform(5, 25, MILLION), "kN/m"),
    }
    return median_time(lambda: soffit.sweep(member, varied, estimate=estimate), 1)


def engine(folder: Path) -> Iterator[Line]:
    # As pip leaves it.
    compileall.compile_dir(Path(soffit.__file__).parent, quiet=1)
    unit = Yardstick()

    def checked(rows: int) -> tuple[float, float, str]:
        schedule = write_schedule(folder / f"{rows}.csv", rows)
        return process(*SOFFIT, "check", schedule, "--out", folder / "out.xlsx")

    small = statistics.median(checked(10_000)[0] for _ in range(3))
    times = unit.since() * 10_000 / small
    yield "10,000-row CSV to a workbook", f"{small:.1f} s, {times:.0f} times faster", "30 times", times >= 30
    large, memory, _ = checked(100_000)
    figure = f"{large / small:.1f} times as long, {memory:.0f} MB"
    yield "100,000 rows", figure, "11 times, 1 GB", large <= 11 * small and memory < 1000

    model, bars = process(sys.executable, Path(__file__).with_name("tower.py"), folder)[2].splitlines()
    seconds, memory, _ = process(*SOFFIT, "check", model, "--bars", bars, "--out", folder / "out.xlsx")
    times = unit.since() * 10_000 / seconds
    figure = f"{seconds:.1f} s, {times:.1f} times faster, {memory:.0f} MB"
    yield "An ETABS tower of 10,000 beams", figure, "5 times, 1.5 GB", times >= 5 and memory < 1500

    for flag, title, target in (("plain", "", 1000), ("estimate", ", with the estimate", 100)):
        _, memory, printed = process(sys.executable, __file__, "--part", flag)
        times = unit.since() * MILLION / float(printed)
        figure = f"{float(printed):.1f} s, {times:,.0f} times faster, {memory:.0f} MB"
        yield f"Sweep of a million{title}", figure, f"{target:,} times, 1 GB", times >= target and memory < 1000

    depths = np.linspace(450, 800, 50_000), "mm"
    three = _in_service(BEAM.with_name("three-spans.toml"))
    for title, swept, target in (
        ("one end continuous", _in_service(BEAM).replace(supports="one end continuous"), 1000),
        ("with strength", soffit.load(BEAM), 1000),
        ("Eurocode 2", _in_service(BEAM).replace(code="EC2"), 500),
        ("three spans", three, 250),
    ):
        seconds = median_time(partial(soffit.sweep, swept, h=depths), 5)
        times = unit.since() * 50_000 / seconds
        yield f"Sweep of 50,000, {title}", f"{times:,.0f} times faster", f"{target:,} times", times >= target
    few, many = (
        median_time(partial(soffit.curves, three.replace(span=["7 m"] * n, supports="continuous")), 3) for n in (5, 50)
    )
    yield "`curves` of 50 spans", f"{many:.1f} s, {many / few:.1f} times those of 5", "10 times", many <= 10 * few

    member = soffit.load(BEAM)
    one = median_time(lambda: soffit.check(member, estimate=False), 200)
    share = one / unit.since()
    yield "One `soffit.check()`, no estimate", f"{one * 1e3:.1f} ms, {share:.2f} times the reference", "1", share <= 1
    cold, imported = (
        statistics.median(process(*command)[0] for _ in range(5))
        for command in ([*SOFFIT, "check", BEAM], [sys.executable, "-c", "import concreteproperties"])
    )
    yield (
        "Cold `soffit check`",
        f"{cold:.2f} s, {cold / imported:.2f} times the reference's import",
        "1",
        cold <= imported,
    )
    yield "concreteproperties, one section", f"{min(unit.times) * 1e3:.1f} to {max(unit.times) * 1e3:.1f} ms", "", True


def mento_seconds() -> float:
    """Seconds for mento to choose the bars of one rectangular section, for one moment and one shear."""
    import mento
    from mento import MPa, kN, kNm, mm

    def work() -> None:
        concrete = mento.Concrete_ACI_318_19(name="C30", f_c=30 * MPa)
        steel = mento.SteelBar(name="420", f_y=420 * MPa)
        beam = mento.RectangularBeam(
            label="B1", concrete=concrete, steel_bar=steel, width=300 * mm, height=600 * mm, c_c=40 * mm
        )
        node = mento.Node(section=beam, forces=[mento.Forces(M_y=200 * kNm, V_z=150 * kN)])
        node.design_flexure()
        node.design_shear()

    return median_time(work, 15)


def write_floor(path: Path, rows: int) -> Path:
    """Single spans with no bars, under one code. They have four kinds of support, and no two rows are alike."""
    pick = random.Random(2)
    header = "Mark,Code,Span (m),Supports,b (mm),h (mm),fc (MPa),fy (MPa),Cover (mm),Dead (kN/m),Live (kN/m),"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(f"{header}Sustained live (%)".split(","))
        for row in range(rows):
            supports = pick.choice(SUPPORTS)
            span = pick.uniform(4, 8)
            size = pick.choice((300, 350, 400)), 50 * round(20 * span / pick.uniform(9, 12))
            span = round(span / 3 if supports == "cantilever" else span, 2)
            loads = round(pick.uniform(8, 25), 2), round(pick.uniform(4, 15), 2), 25
            writer.writerow([f"B{row}", "ACI 318-19", span, supports, *size, pick.choice((28, 35)), 420, 40, *loads])
    return path


def design(folder: Path) -> Iterator[Line]:
    unit = Yardstick("mento")
    floor = write_floor(folder / "floor.csv", 1000)
    seconds, memory, _ = process(*SOFFIT, "design", floor, "--out", folder / "designed.xlsx")
    times = unit.since() * 1000 / seconds
    figure = f"{seconds:.1f} s, {times:.0f} times faster than mento, {memory:.0f} MB"
    yield "Design of 1,000 single spans", figure, "10 times, 1 GB", times >= 10 and memory < 1000

    three = soffit.load(BEAM.with_name("three-spans.toml"))
    seconds = median_time(lambda: soffit.design(three, replace="bars"), 5)
    sections = seconds / unit.since()
    yield "Design of three spans", f"{seconds:.2f} s, as {sections:.1f} of mento's sections", "10", sections <= 10

    seconds, _, _ = process(*SOFFIT, "fix", write_floor(folder / "fifty.csv", 50), *TOO_FEW_BARS)
    yield "`fix` on 50 failing rows", f"{seconds:.1f} s, as {seconds / unit.since():.0f} of mento's sections", "", True
    yield "mento, one section", f"{min(unit.times) * 1e3:.0f} to {max(unit.times) * 1e3:.0f} ms", "", True


def reports(folder: Path) -> Iterator[Line]:
    one = process(*SOFFIT, "report", BEAM, "--out", folder / "one.pdf")[0]
    yield "One member's PDF", f"{one:.1f} s", "3 s", one < 3
    unit = Yardstick()
    schedule = write_schedule(folder / "1000.csv", 1000)
    many, memory, _ = process(*SOFFIT, "report", schedule, "--out", folder / "many.pdf")
    times = many / 1000 / unit.since()
    figure = f"{many:.0f} s, {times:.0f} times the reference for each, {memory:.0f} MB"
    yield "1,000 members' PDF", figure, "26 times, 1 GB", times <= 26 and memory < 1000


_EDIT = """(text) => new Promise((done) => {
  const [field, verdict] = ["field-section.h", "verdict"].map((id) => document.getElementById(id));
  const start = performance.now();
  const watch = new MutationObserver(() => {
    if (verdict.dataset.status === "waiting") return;
    watch.disconnect();
    requestAnimationFrame(() => done(performance.now() - start));
  });
  watch.observe(verdict, { attributes: true });
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def page(_: Path) -> Iterator[Line]:
    from playwright.sync_api import sync_playwright

    with subprocess.Popen(
        [*SOFFIT, "serve", "--no-browser", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        assert server.stdout
        try:
            with sync_playwright() as playwright:
                path = os.environ.get("CHROMIUM") or shutil.which("chromium")
                tab = playwright.chromium.launch(executable_path=path).new_page()
                tab.goto(server.stdout.readline().split()[3])
                for example in ("beam, SI", "continuous, SI"):
                    tab.select_option("#example", example)
                    tab.wait_for_timeout(1000)
                    times = []
                    for depth in range(500, 700, 10):
                        times.append(tab.evaluate(_EDIT, f"{depth} mm"))
                        tab.wait_for_timeout(random.Random(depth).randrange(80, 400))
                    figure = f"{statistics.median(times):.0f} ms, worst of 20 {max(times):.0f} ms"
                    yield f"An edit to its verdict ({example})", figure, "150 ms", statistics.median(times) <= 150
        finally:
            server.terminate()


def main() -> None:
    parts = {each.__name__: each for each in (engine, design, reports, page)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--part", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    # These run in a process of their own, so that each one's memory is its own.
    if arguments.part:
        references = {"reference": reference, "mento": mento_seconds}
        print(references.get(arguments.part, lambda: sweep_seconds(arguments.part == "estimate"))())
        return
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Measure | Result | Target |\n| --- | --- | --- |")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else parts:
            for title, figure, target, met in parts[name](Path(folder)):
                print(f"| {title} | {figure} | {target}{'' if met else ': MISSED'} |", flush=True)
                missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
