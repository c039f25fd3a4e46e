"""A law on floats, on Field elements and on arrays, all from the formulas of `_core/laws`."""
