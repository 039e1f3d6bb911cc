"""Finds constants and comparisons in codes/ that no test would notice being wrong.

    python tools/mutants.py [FILE…]

Each "mutant" is the source with one change: a number is raised by 20%, a comparison is reversed, or a minimum becomes a
maximum. The tests of the rules are run on each mutant in turn, and a mutant is caught if one of them fails. The
mutants that survive are listed. The exit status is 1 if fewer than 95% are caught. No file is changed.

mutmut does not fit here: it skips decorated functions, which is every formula, and it skips tables of constants.
cosmic-ray starts the whole test command again for each mutant. This tool forks a process that has the libraries loaded
already, so it needs Linux or macOS.
"""

import argparse
import ast
import importlib.machinery
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[1]
CODES = ROOT / "src" / "soffit" / "codes"
# The tests of the codes' rules. Those outside tests/codes need a whole member.
TESTS = (
    "tests/codes",
    "tests/analysis/test_coefficients.py",
    "tests/analysis/test_supports.py",
    "tests/checks/test_redistribution.py",
    "tests/checks/test_every_bar.py",
)
TARGET = 0.95
# A mutant that makes the tests run for longer than this many seconds is caught.
TIME_LIMIT = 120
REVERSED = {ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq}
REVERSED |= {ast.In: ast.NotIn, ast.NotIn: ast.In}
OPPOSITES = {"minimum": "maximum", "maximum": "minimum", "is_above": "is_below", "is_below": "is_above"}
# These do not import codes/, so they stay loaded from one mutant to the next.
UNAFFECTED = ("soffit.model", "soffit.mechanics", "soffit.version", "soffit.reading.quantities", "soffit.reading.text")


@dataclass(frozen=True)
class Mutant:
    """One change to one file: the text that replaces the source from `start` to `end`, which are offsets in bytes."""

    path: Path
    line: int
    start: int
    end: int
    replacement: str

    def source(self) -> bytes:
        """The whole file with the change made."""
        original = self.path.read_bytes()
        return original[: self.start] + self.replacement.encode() + original[self.end :]

    def __str__(self) -> str:
        original = self.path.read_bytes()
        before = " ".join(original[self.start : self.end].decode().split())
        after = self.replacement.rpartition("').")[2]
        line = original.splitlines()[self.line - 1].decode().strip()
        return f"{self.path.relative_to(CODES)}:{self.line}: {before} -> {after}    in: {line}"


def replacement_for(node: ast.AST) -> str | None:
    """The changed text of a number, a comparison, or the name of a minimum or maximum. None for any other node."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return f"{node.value * 1.2 or 0.2:.12g}"
    if isinstance(node, ast.Compare) and type(node.ops[0]) in REVERSED:
        operators = [REVERSED[type(node.ops[0])](), *node.ops[1:]]
        return f"({ast.unparse(ast.Compare(node.left, operators, node.comparators))})"
    if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
        name = ast.unparse(node).removeprefix("np.")
        if name in OPPOSITES:
            module = "soffit.model.tolerance" if name.startswith("is_") else "numpy"
            return f"__import__('importlib').import_module('{module}').{OPPOSITES[name]}"
    return None


def mutants_of(path: Path) -> Iterator[Mutant]:
    """Every mutant of a file. Numbers that are indices are left alone, since any change to them is only a crash."""
    source = path.read_bytes()
    tree = ast.parse(source)
    offsets = [0]
    for line in source.splitlines(keepends=True):
        offsets.append(offsets[-1] + len(line))
    left_alone = {id(node.slice) for node in ast.walk(tree) if isinstance(node, ast.Subscript)}
    left_alone |= {id(part) for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in ast.walk(node)}
    for node in ast.walk(tree):
        if isinstance(node, ast.expr) and id(node) not in left_alone and (replacement := replacement_for(node)):
            assert node.end_lineno is not None
            assert node.end_col_offset is not None
            start = offsets[node.lineno - 1] + node.col_offset
            yield Mutant(path, node.lineno, start, offsets[node.end_lineno - 1] + node.end_col_offset, replacement)


class Coverage:
    """A pytest plugin that finds which test functions run each line of codes/."""

    def __init__(self) -> None:
        self.tests_by_line: dict[tuple[str, int], dict[str, None]] = {}
        self.every_test: dict[str, None] = {}
        self._test = ""

    def _trace(self, frame: FrameType, event: str, argument: Any) -> Any:
        if not frame.f_code.co_filename.startswith(str(CODES)):
            return None
        self.tests_by_line.setdefault((frame.f_code.co_filename, frame.f_lineno), {})[self._test] = None
        return self._trace

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Any:
        """Trace one test."""
        self._test = item.nodeid.partition("[")[0]
        self.every_test[self._test] = None
        sys.settrace(self._trace)
        try:
            return (yield)
        finally:
            sys.settrace(None)

    def tests_for(self, mutant: Mutant) -> list[str]:
        """The tests that run a mutant's line. A line that runs only on import, such as a table's, gets every test."""
        if tests := self.tests_by_line.get((str(mutant.path), mutant.line)):
            return list(tests)
        # Those that use its file are the most likely to catch it, so they go first.
        nearby = [test for (path, _), tests in self.tests_by_line.items() if path == str(mutant.path) for test in tests]
        return list(dict.fromkeys([*nearby, *self.every_test]))


class FirstFailure:
    """A pytest plugin that writes the name of the test that fails to a file."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        """Note a test that failed."""
        if report.failed:
            self.path.write_text(report.nodeid.partition("[")[0], "utf-8")


def run_pytest(tests: list[str], plugin: object) -> int:
    """Run tests in this process until the first failure. Returns pytest's exit status."""
    options = ["-xq", "--tb=no", "--no-header", "--assert=plain", "-p", "no:cacheprovider", "--noconftest"]
    return pytest.main([*options, *tests], plugins=[plugin])


def load_mutant(mutant: Mutant) -> None:
    """Make the next import of Soffit in this process use the mutant's source."""
    for name in list(sys.modules):
        is_ours = name.partition(".")[0] in ("soffit", "helpers", "tests", "codes")
        if is_ours and not name.startswith(UNAFFECTED):
            del sys.modules[name]
    from_disk = importlib.machinery.SourceFileLoader.get_code

    def get_code(loader: importlib.machinery.SourceFileLoader, name: str) -> CodeType | None:
        if Path(loader.path) == mutant.path:
            return compile(mutant.source(), loader.path, "exec", dont_inherit=True)
        return from_disk(loader, name)

    importlib.machinery.SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]


# In each worker: the tests that have caught a mutant, with the latest first. Neighbouring mutants share their catchers.
_catchers: list[str] = []


def is_caught(mutant: Mutant, tests: list[str]) -> bool:
    """Whether any of the tests fails on a mutant. They run in a forked process, which is then thrown away."""
    likely = [test for test in _catchers if test in tests]
    with tempfile.TemporaryDirectory() as folder:
        failure = Path(folder) / "failure"
        if (child := os.fork()) == 0:
            try:
                signal.alarm(TIME_LIMIT)
                for stream in (sys.stdout, sys.stderr):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
                load_mutant(mutant)
                # Collecting every test takes longer than running one, so the most likely are tried alone first.
                plugin = FirstFailure(failure)
                os._exit((likely and run_pytest(likely[:3], plugin)) or run_pytest(tests, plugin))
            finally:
                os._exit(1)
        _, status = os.waitpid(child, 0)
        if failure.exists():
            _catchers[:] = dict.fromkeys([failure.read_text("utf-8"), *_catchers])
    return status != 0


def main() -> int:
    """Try every mutant of the files that are named, or of all of codes/."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="files in codes/ (default: all of them)")
    parser.add_argument("--tests", nargs="+", default=list(TESTS), help="test files (default: those of the rules)")
    parser.add_argument("--lines", nargs="+", type=int, help="only the mutants on these lines")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="processes to use")
    arguments = parser.parse_args()
    paths = [path.resolve() for path in arguments.files] or sorted(CODES.rglob("*.py"))
    mutants = [mutant for path in paths for mutant in sorted(mutants_of(path), key=lambda mutant: mutant.start)]
    if arguments.lines:
        mutants = [mutant for mutant in mutants if mutant.line in arguments.lines]

    os.chdir(ROOT)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.path.insert(0, str(ROOT / "src"))
    coverage = Coverage()
    if run_pytest(arguments.tests, coverage) != 0:
        sys.exit("The tests must pass on the unchanged source first.")
    survivors = 0
    with ProcessPoolExecutor(arguments.jobs, get_context("fork")) as pool:
        results = pool.map(is_caught, mutants, map(coverage.tests_for, mutants), chunksize=16)
        for mutant, caught in zip(mutants, results, strict=True):
            if not caught:
                survivors += 1
                print(f"Survived: {mutant}", flush=True)
    share = 1 - survivors / max(len(mutants), 1)
    print(f"Caught {len(mutants) - survivors} of {len(mutants)} mutants: {share:.1%}.")
    return 0 if share >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
