"""Where states come from: files, theories and Orekit's propagators."""
