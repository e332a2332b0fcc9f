"""Reads a laboratory's sheets for the mesher and the report. It needs only Python's own modules."""

VERSION = "PERIDEM 0.4.0"    # of all the programs
