"""A member's inputs as labelled texts, for the report."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from .labels import LABELS

_LISTS = ("loads.point", "loads.partial", "time.stages", "bars.extra")


def _value_text(value: Any) -> str:
    """A value on one line, with "; " between a list's items and ", " between a table's keys."""
    if isinstance(value, dict):
        return ", ".join(
            _value_text(item) if key in ("bars", "name") else f"{key} {_value_text(item)}"
            for key, item in value.items()
        )
    if isinstance(value, list):
        return _list_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


def _list_text(items: list[Any]) -> str:
    """A list, with like tables counted, as in "2 × (b 18 in, h 18 in)", and a long list's unit given only once."""
    texts = list(map(_value_text, items))
    if any(isinstance(item, dict) for item in items):
        counted = [(len(list(like)), text) for text, like in groupby(texts)]
        return "; ".join(f"{count} × ({text})" if count > 1 else text for count, text in counted)
    numbers, _, units = zip(*[text.partition(" ") for text in texts], strict=True) if len(texts) > 4 else ((), (), ())
    return f"{'; '.join(numbers)} {units[0]}".strip() if len(set(units)) == 1 else "; ".join(texts)


def _numbered_inputs(key: str, tables: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The inputs under `spans` or `joints`. An input that several numbered tables share is given once."""
    noun = "Span" if key == "spans" else "Support"
    numbers: dict[tuple[str, str], list[str]] = {}
    for name, value in tables.items():
        if name.isdigit() and isinstance(value, dict):
            for label, text in inputs(value):
                numbers.setdefault((LABELS.get(f"{key}.{label}", label), text), []).append(name)
        else:
            yield LABELS.get(f"{key}.{name}", f"{key}.{name}"), _value_text(value)
    for (label, text), names in numbers.items():
        yield f"{noun}{'s' if len(names) > 1 else ''} {', '.join(names)}: {label[0].lower()}{label[1:]}", text


def inputs(tree: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """The label and the value, as text, of each key that the user gave in a member file's `tree`."""
    for name, value in tree.items():
        key = prefix + name
        if key in ("name", "report", "format"):
            continue
        if key in ("spans", "joints") and isinstance(value, dict):
            yield from _numbered_inputs(key, value)
        elif key in _LISTS and isinstance(value, list):
            for number, item in enumerate(value, 1):
                yield f"{LABELS[key]} {number}", _value_text(item)
        elif isinstance(value, dict) and key not in LABELS and name not in ("top", "bottom"):
            yield from inputs(value, f"{key}.")
        else:
            yield LABELS.get(key, key), _value_text(value)
