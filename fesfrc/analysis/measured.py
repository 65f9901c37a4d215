"""Reads the measured curves that a result is drawn beside or compared with."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from fesfrc.arrays import Series
from fesfrc.errors import InputError
from fesfrc.files.curve_options import CurveOptions
from fesfrc.files.frames import GivenTable, is_frame, table_source
from fesfrc.files.measured_curve import MeasuredCurve, measured_curve
from fesfrc.model.examples import curve_path
from fesfrc.results.findings import Findings

TestCurve: TypeAlias = "Series | MeasuredCurve | GivenTable"
Tests = Mapping[str, TestCurve]  # by their labels


def _measured(label: str, test: TestCurve, reading: str) -> Series:
    if isinstance(test, str | Path) or is_frame(test):
        source = curve_path(test) if isinstance(test, str | Path) else test
        try:
            table = table_source(source, f"tests[{label!r}]")
            test = measured_curve(table, reading, CurveOptions())
        except InputError as error:
            hint = "\nIn Python, such options are arguments of fesfrc.read_curve."
            raise InputError(f"{error}{hint * (' --' in str(error))}") from None
    if isinstance(test, MeasuredCurve):
        return test.readings_mm, test.loads_kN
    if len(test) != 2 or len(test[0]) != len(test[1]):
        raise InputError(f"tests[{label!r}]: give readings in mm, and as many loads in kN")
    return test


def measured_curves(tests: Tests | None, reading: str) -> dict[str, Series]:
    if tests is not None and (is_frame(tests) or not hasattr(tests, "items")):
        raise InputError('tests: give each curve a label, as in tests={"measured": frame}')
    return {label: _measured(label, test, reading) for label, test in (tests or {}).items()}


def reading_of(found: Findings, figure: str) -> str:
    """Name what a measured curve needs beside the load, to go on a figure of the whole run."""
    return found.gauge or "deflection" if figure == "curve" else figure.replace("-", " ")
