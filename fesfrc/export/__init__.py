"""Writes the files of a run: tables, VTK, the report and the stored result."""
