"""From the records of orbit files to one orbit: screening, interpolation and joining."""
