"""The JVM, its data, and Orekit's time scales and frames over arrays."""
