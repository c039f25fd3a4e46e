"""What Orekit calls: attitude providers and their event detectors."""
