"""Reads a laboratory's sheets for the mesher and the report. It needs only Python's own modules."""
