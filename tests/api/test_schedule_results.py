import pytest
from helpers import SCHEDULE

import soffit
from soffit.api import checked_rows, schedules
from soffit.engine import batches


@pytest.mark.parametrize(("room", "times"), [(3, 1), (2, 2)])
def test_a_member_is_calculated_once_where_memory_allows(monkeypatch, room, times):
    counts, calculate = [], batches.calculate
    monkeypatch.setattr(
        batches, "calculate", lambda batch, *more, **keys: counts.append(batch.count) or calculate(batch, *more, **keys)
    )
    for module in (checked_rows, schedules):
        monkeypatch.setattr(module, "KEPT_SPANS", room)
    checked = soffit.check_schedule("a.csv", contents=SCHEDULE.encode())
    assert [each.status for each in checked] == [row.status for row in checked.rows()] == ["pass", "fail", "pass"]
    assert sum(counts) == 3 * times
