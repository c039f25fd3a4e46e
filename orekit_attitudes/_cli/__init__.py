"""The `orekit-attitudes` command."""
