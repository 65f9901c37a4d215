"""Calibrates a concrete to bending tests on prisms, and confirms it with the solver."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fesfrc.analysis.progress import ProgressLine, progress_line
from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.files.curve_options import ColumnNames, CurveOptions
from fesfrc.files.display.tables import KeyTable, RowTable
from fesfrc.files.frames import GivenTable, TableSource, is_frame, table_source
from fesfrc.files.prism_curves import GAUGES, checked_gauge
from fesfrc.model import plausibility, recipe
from fesfrc.model.base import Pair
from fesfrc.model.materials import Concrete
from fesfrc.studies.calibration.calibration import Calibration, Law
from fesfrc.studies.calibration.confirm import solver_curve
from fesfrc.studies.calibration.equivalents import Equivalents, model_test, values_of_law
from fesfrc.studies.calibration.inverse import law_from_curves, law_from_values
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.notes import TOLERANCE, basis_of, curve_notes, misfit_notes
from fesfrc.studies.calibration.reduction import read_measurements
from fesfrc.studies.calibration.standards import EN_14651, STANDARDS, Standard, standard_named
from fesfrc.studies.calibration.strengths import GivenStrengths, mean_of_prisms, scatter_notes

_FIRST_CRACK = plausibility.Range("MPa", (1, 25), (0.3, 100))


def _standard(name: str | None, given: list[str], has_curves: bool) -> Standard:
    """`given` lists the arguments that have residual strengths."""
    if len(given) + has_curves != 1:
        raise InputError(
            "give either the residual strengths of one standard (fR, feq or fD) or measured curves"
        )
    implied = next((each for each in STANDARDS.values() if each.argument in given), None)
    standard = (implied or EN_14651) if name is None else standard_named(name)
    if implied not in (None, standard):
        raise InputError(
            f"{given[0]}: {standard.title} has no such values; give {standard.argument}, or "
            "another standard"
        )
    return standard


def _sources(curves: "GivenTable | Sequence[GivenTable]") -> list[TableSource]:
    if isinstance(curves, str | Path) or is_frame(curves):
        return [table_source(curves, "curves")]
    return [table_source(each, f"curves[{index}]") for index, each in enumerate(curves)]


def _check_first_crack(value: float, ft: float | None, has_curves: bool, notes: list[str]) -> None:
    if has_curves or ft is not None:
        other = "a curve" if has_curves else "ft"
        raise InputError(f"first crack: it serves to find ft, which {other} gives; leave one out")
    notes += plausibility.check_range("first crack", value, _FIRST_CRACK)


def _check_one_gauge(curves: list[Measurement]) -> None:
    for other in (each for each in curves if each.gauge != curves[0].gauge):
        raise InputError(
            f"{other.name}: it has the {GAUGES[other.gauge]}, and {curves[0].name} the "
            f"{GAUGES[curves[0].gauge]}; choose one with --gauge, or calibrate them apart"
        )


def _material(
    fc: float,
    modulus: float,
    law: list[Pair],
    standard: Standard,
    tested: Floats,
    values: Equivalents,
) -> Concrete:
    """Its fR are those of the EN 14651 prism: as measured, or else as the law gives them."""
    source = f"Inverse analysis of {standard.title} prisms"
    if standard != STANDARDS[standard.key]:
        source += f" ({standard.prism})"
    names = EN_14651.residual_names
    if not (standard.key == EN_14651.key and standard.has_own_prism):
        tested = np.maximum([values[EN_14651.key][name] for name in names], 0)
        source += f"; fR1 to fR4 are computed for the standard prism of {EN_14651.title}"
    strengths = {n: round(float(fR), 3) for n, fR in zip(names, tested, strict=True) if fR >= 0}
    keys = {"source": source, "fc": fc, "ft": law[0][1], "E": round(modulus)}
    keys |= strengths if "fR3" in strengths else {}
    return Concrete.model_validate(keys | {"tension": {"law": "points", "points": law}})


def calibrate(
    fc: float,
    *,
    fR: "GivenStrengths | None" = None,
    curves: "GivenTable | Sequence[GivenTable]" = (),
    ft: float | None = None,
    E: float | None = None,
    confirm: bool = True,
    standard: str | None = None,
    feq: "GivenStrengths | None" = None,
    fD: "GivenStrengths | None" = None,
    first_crack: float | None = None,
    span: float | None = None,
    height: float | None = None,
    width: float | None = None,
    notch: float | None = None,
    gauge: str | None = None,
    load_column: ColumnNames = None,
    gauge_columns: ColumnNames = (),
    support_columns: ColumnNames = (),
    load_factor: float | None = None,
    load_unit: str | None = None,
    gauge_unit: str | None = None,
    clean: bool = True,
) -> Calibration:
    """Find the tension law of a fibre concrete from bending tests on prisms.

    Give one of `fR`, `feq`, `fD` and `curves`. With several prisms, their mean is fitted.

    Args:
        fc: The mean cylinder strength, in MPa.
        fR: The residual strengths fR1 to fR4 of EN 14651 in MPa, or a row of them for each prism.
            Of a pandas frame, the columns with those names are taken.
        curves: One or more files or frames of load against a crack opening or the deflection.
        ft: The tensile strength, in MPa. By default it is fitted to the curves or to `first_crack`,
            or follows from fc.
        E: Young's modulus, in MPa. By default it follows from fc.
        confirm: Whether the solver also runs the prism with the law that was found.
        standard: "en14651", "uni11039" or "c1609". By default it is that of the strengths, and
            EN 14651 for curves.
        feq: The strengths feq(0-0.6) and feq(0.6-3) of UNI 11039 in MPa, or rows of them.
        fD: The strengths of ASTM C1609 at deflections of L/600 and L/150 in MPa, or rows of them.
        first_crack: Beside the residual strengths, the standard's fL, f1f or f1, in MPa.
        span: The span of the prism, in mm, if it is not the standard's.
        height: Its overall height, likewise.
        width: Its width, likewise.
        notch: The depth of its notch, likewise; 0 for none.
        gauge: What the curves were measured with: "cmod" (mouth opening), "ctod" (tip opening),
            "deflection" (net, at mid-span) or "stroke". By default the columns' names say.
        load_column: The name of the load's column, or in a file its number from 1. Several are
            added up.
        gauge_columns: The same for the gauge. Of several columns, the mean is used.
        support_columns: The same for the settlement of the supports, whose mean is taken off.
        load_factor: What the load is multiplied by, such as 2 for the load on one of two supports.
        load_unit: The unit of the load, such as "kN", in place of what the file says.
        gauge_unit: The same for the gauge, such as "um".
        clean: Whether spikes and dropouts are dropped from the curves.

    Returns:
        The calibration, with the `material` for a model, the `equivalents` that each standard would
        measure, any `notices`, `plot`, and `save` to write a card. For example,
        `calibrate(40, feq=(3.5, 3.1)).equivalents["en14651"]["fR3"]` converts a UNI result.
    """
    sources = _sources(curves)
    given = {key: v for key, v in {"fR": fR, "feq": feq, "fD": fD}.items() if v is not None}
    test = _standard(standard, list(given), bool(sources))
    notes = plausibility.check_concrete("", Concrete(fc=fc, ft=ft, E=E))
    test = test.resized({"span": span, "height": height, "width": width, "notch": notch}, notes)
    gauge = checked_gauge(gauge)
    options = CurveOptions(
        load_column, gauge_columns, support_columns, load_factor, load_unit, gauge_unit, clean
    )
    if given and (gauge or options.are_given):
        raise InputError("the gauge, columns, units and cleaning describe curves; leave them out")
    if first_crack is not None:
        _check_first_crack(first_crack, ft, bool(sources), notes)
    modulus, strength = E or recipe.elastic_modulus(fc), ft or recipe.tensile_strength(fc)
    read: list[Measurement] = []
    for source in sources:
        read += read_measurements(source, notes, test, modulus, gauge, options)
    _check_one_gauge(read)
    notes += curve_notes(read)
    stated = mean_of_prisms(test, given[test.argument], notes) if given else np.empty(0)
    basis = basis_of(test, read, "given" if ft else "fit" if read or first_crack else "fc")

    def fitted_to(targets: Floats, line: ProgressLine) -> Calibration:
        line.show("fitting the tension law")
        if read:
            law = law_from_curves(modulus, strength, ft is None, read)
        else:
            first_width = recipe.matrix_width(fc, strength)
            law = law_from_values(test, modulus, strength, first_width, targets, first_crack)
        (fitted, whole), values = model_test(test, modulus, law), values_of_law(modulus, law)
        tests = [each.in_standard_gauge(whole) for each in read]
        tested = np.mean([each.residual_strengths for each in tests], axis=0) if read else stated
        material, own_notes = _material(fc, modulus, law, test, tested, values), list(notes)
        own_notes += scatter_notes(test, np.array([each.residual_strengths for each in tests]))
        if confirm:
            line.show_solving("confirming the law with the solver")
        confirmed = solver_curve(material, test, own_notes) if confirm else None
        return Calibration(
            material=material,
            law=Law(law),
            tested=tested,
            fitted=fitted,
            confirmed=confirmed,
            measurements=RowTable(tests),
            notices=own_notes,
            equivalents=KeyTable(values),
            basis=basis,
        )

    try:
        with progress_line("Calibration") as line:
            calibration = fitted_to(stated, line)
            solver = calibration.confirmed
            if solver and given and TOLERANCE < calibration.misfit(solver) < 2 * TOLERANCE:
                # The solver's prism can crack in several places; meet it half way.
                calibration = fitted_to(stated - (solver.residual_strengths - stated) / 2, line)
    except ArithmeticError as error:
        raise InputError(f"no softening law fits: {error}; check ft, E and the units") from None
    calibration.notices.extend(misfit_notes(calibration, first_crack))
    return calibration
