"""From the start of the JVM, with its data, to the end of the script."""
