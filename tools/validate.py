"""Compares Soffit with laboratory tests: python tools/validate.py LAB_FOLDER [--plot FILE.png]

The folder holds the long-term files that `GROUPS` names, and may hold short-term.csv with short-term-curves.csv.
docs/estimate.md gives their sources. This tool only reports: the method is not to be tuned on these data.
"""

import argparse
import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

import soffit

Row = dict[str, str]


class Method(NamedTuple):
    """The keys that select a method, and whether its results are the estimate's or the code's."""

    keys: dict[str, str]
    is_estimate: bool = False


METHODS = {
    "Estimate": Method({"code": "ACI 318-19"}, is_estimate=True),
    "Estimate, EN 1992 creep": Method({"code": "ACI 318-19", "time.model": "EN 1992"}, is_estimate=True),
    "Eurocode 2, 7.4.3": Method({"code": "EN 1992-1-1:2004"}),
    "ACI 318-14, NSCP": Method({"code": "ACI 318-14"}),
    "ACI 318-19": Method({"code": "ACI 318-19"}),
    "CSA A23.3-14": Method({"code": "CSA A23.3-14"}),
    "KCI 2003": Method({"code": "KCI 2003"}),
    "KCI 2007": Method({"code": "KCI 2007"}),
    "KDS 14 20 30": Method({"code": "KDS 14 20 30"}),
}
# The unseen tests played no part in choosing the method.
UNSEEN = {"Rectangles, unseen": "long-term-unseen.csv", "Flanged beams, unseen": "long-term-flanged-unseen.csv"}
GROUPS = UNSEEN | {
    "Rectangles, used to choose the method": "long-term.csv",
    "T-beams, used to choose the method": "long-term-flanged.csv",
}
# The short-term curves are read at these fractions of their maximum load.
SERVICE_LOADS = (0.4, 0.5, 0.6)


@dataclass(frozen=True)
class Comparison:
    """Measured and calculated deflections, in mm."""

    measured: list[float] = field(default_factory=list)
    calculated: list[float] = field(default_factory=list)

    def add(self, measured: float, calculated: float) -> None:
        """Add one test."""
        self.measured.append(measured)
        self.calculated.append(calculated)

    def cells(self) -> list[str]:
        """The median of calculated over measured, and the share of the tests that are within ±20%."""
        ratios = np.array(self.calculated) / np.array(self.measured)
        return [f"{np.median(ratios):.2f}", f"{np.mean(np.abs(ratios - 1) <= 0.2):.0%}"]


class LongTerm(NamedTuple):
    """One method on some tests under sustained load. `in_range` says, for the estimate, if its likely range held."""

    immediate: Comparison
    total: Comparison
    in_range: list[bool]


def read(path: Path) -> list[Row]:
    """The rows of a CSV file."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def beam(row: Row, span: float, strength: float, method: Method) -> dict[str, object]:
    """A test beam's keys. The codes take the measured strength as f'c, and Eurocode 2 takes it as fck + 8."""
    fc = max(strength - 8, 4) if method.keys["code"].startswith("EN") else strength
    return {
        **method.keys,
        "span": f"{span} mm",
        "b": f"{row['b_mm']} mm",
        "h": f"{row['h_mm']} mm",
        "supports": "simple",
        "fc": f"{fc} MPa",
        "fcm": f"{strength} MPa",
        "fy": "500 MPa",
        "bottom": {"area": f"{row['As_mm2']} mm2", "d": f"{row['d_mm']} mm"},
        "self_weight": False,
    }


def under_sustained_load(row: Row, method: Method) -> soffit.Member:
    """The member of a long-term test, with its loads and its climate."""
    span = float(row["span_mm"])
    keys = beam(row, span, float(row["fcm_MPa"]), method)
    if float(row["As_top_mm2"]):
        keys["top"] = {"area": f"{row['As_top_mm2']} mm2", "d": f"{row['d_top_mm']} mm"}
    if row.get("shape"):
        keys["shape"] = row["shape"]
        keys |= {key: f"{row[f'{key}_mm']} mm" for key in ("bf", "hf", "hf_bottom") if row.get(f"{key}_mm")}
    if moment := float(row["M_points_Nm"]):
        arm = float(row["points_at"]) * span
        keys["point"] = [{"at": f"{x} mm", "dead": f"{1000 * moment / arm} N"} for x in (arm, span - arm)]
    return soffit.Member(
        keys,
        dead=f"{8000 * float(row['M_uniform_Nm']) / span**2} N/mm",
        fcm_age=f"{row['fcm_age_days']} days",
        loaded_at=f"{row['loaded_at_days']} days",
        duration=f"{float(row['last_age_days']) - float(row['loaded_at_days'])} days",
        humidity=f"{row['humidity_pct']}%",
    )


def long_term(rows: list[Row], method: Method) -> LongTerm:
    """Compare a method with tests under sustained load."""
    result = LongTerm(Comparison(), Comparison(), [])
    for row in rows:
        span = soffit.check(under_sustained_load(row, method), estimate=method.is_estimate).spans[0]
        deflections = span.estimate if method.is_estimate else span.deflection
        assert deflections
        result.immediate.add(float(row["immediate_mm"]), deflections.immediate)
        result.total.add(float(row["total_mm"]), deflections.total)
        if span.estimate:
            result.in_range.append(span.estimate.low <= float(row["total_mm"]) <= span.estimate.high)
    return result


def short_term(folder: Path, method: Method) -> Comparison:
    """Compare a method with the short-term curves: the deflection that the test load adds to that of self-weight."""

    def immediate(keys: dict[str, object]) -> float:
        span = soffit.check(keys, estimate=method.is_estimate).spans[0]
        deflections = span.estimate if method.is_estimate else span.deflection
        assert deflections
        return deflections.immediate

    comparison = Comparison()
    points = read(folder / "short-term-curves.csv")
    for row in read(folder / "short-term.csv"):
        own_points = [point for point in points if point["specimen"] == row["specimen"]]
        curve = np.array([(point["total_load_kN"], point["midspan_deflection_mm"]) for point in own_points], float)
        loads, measured = curve[: curve[:, 0].argmax() + 1].T
        span = float(row["L_mm"])
        arm = float(row["shear_span_mm"])
        keys = beam(row, span, float(row["fc_MPa"]), method) | {"self_weight": True, "dead": 0}
        if float(row["As2_mm2"]):
            keys["top"] = {"area": f"{row['As2_mm2']} mm2", "dc": f"{row['d2_mm']} mm"}
        unloaded = immediate(keys)
        for load in np.array(SERVICE_LOADS) * loads.max():
            keys["point"] = [{"at": f"{x} mm", "live": f"{load / 2} kN"} for x in (arm, span - arm)]
            comparison.add(float(np.interp(load, np.maximum.accumulate(loads), measured)), immediate(keys) - unloaded)
    return comparison


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    """Print a Markdown table under its title."""
    print(f"{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def plot(by_method: dict[str, LongTerm], path: Path) -> None:
    """Draw calculated against measured deflection, with a panel for each method."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 10.4), layout="constrained")
    ends = np.array([0.6, 300])
    for axes, (name, (immediate, total, _)) in zip(figure.subplots(3, 3).flat, by_method.items(), strict=True):
        axes.fill_between(ends, 0.8 * ends, 1.2 * ends, color="#d6e6f7", label="±20%")
        axes.plot(immediate.measured, immediate.calculated, "o", ms=3, mfc="none", color="#66727f", label="Immediate")
        axes.plot(total.measured, total.calculated, "o", ms=3.5, color="#1d5fa8", label="Long-term total")
        axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal", title=name)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
    figure.axes[0].legend(loc="upper left", frameon=False)
    figure.supxlabel("Measured deflection, mm")
    figure.supylabel("Calculated deflection, mm")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90, metadata={"Software": None})


def main() -> None:
    """Print the tables of docs/estimate.md, and draw its plot."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--plot", type=Path, default=Path("build/validation.png"))
    arguments = parser.parse_args()
    folder = arguments.folder
    groups = {name: read(folder / file) for name, file in GROUPS.items() if (folder / file).is_file()}
    unseen = [row for name in UNSEEN for row in groups.get(name, [])]
    if not unseen:
        parser.error(f"there is no {' or '.join(UNSEEN.values())} in {folder}")

    table = []
    for name, rows in groups.items():
        result = long_term(rows, METHODS["Estimate"])
        table.append([name, str(len(rows)), *result.total.cells(), f"{np.mean(result.in_range):.0%}"])
    header = ["Tests", "Number", "Median", "Within ±20%", "In the likely range"]
    print_table("The estimate over the measured long-term deflection", header, table)

    by_method = {name: long_term(unseen, method) for name, method in METHODS.items()}
    header = ["Method", "Long-term: median", "within ±20%", "Immediate: median", "within ±20%"]
    table = [[name, *result.total.cells(), *result.immediate.cells()] for name, result in by_method.items()]
    if (folder / "short-term.csv").is_file():
        header += ["Short-term curves: median", "within ±20%"]
        for cells, method in zip(table, METHODS.values(), strict=True):
            cells += short_term(folder, method).cells()
    print_table(f"Each method over the measured deflection, on the {len(unseen)} unseen tests", header, table)
    plot(by_method, arguments.plot)
    print(f"Wrote {arguments.plot}")


if __name__ == "__main__":
    main()
