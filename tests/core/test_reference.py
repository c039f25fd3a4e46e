"""The reference files, which were computed from the note's matrices without Orekit."""

import law_checks
import numpy as np
import pytest
from law_checks import LAW_ROWS
from support import (
    column,
)


@pytest.mark.parametrize("row", LAW_ROWS, ids=lambda row: f"{row['law']}-{row['direction']}")
def test_law_vectors(row):
    assert max(law_checks.law_vector_errors(row)) < 1e-12


@pytest.mark.parametrize("mission", ["sentinel-6", "swot"])
def test_dated_vectors(mission):
    rows, series = law_checks.dated_series(mission)
    assert law_checks.dated_vector_error(mission) < 2e-7
    assert np.degrees(series.beta) == pytest.approx(column(rows, "beta_deg"), abs=1e-3)
    assert series.direction.tolist() == [row["direction"] for row in rows]
    if mission == "swot":
        assert np.degrees(series.array_angles) == pytest.approx(
            np.outer(column(rows, "array1_deg"), [1, -1])
        )
