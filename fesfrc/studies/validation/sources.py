"""Finds the beams that `validate` is given: bundled tests, a table of tests, or a study."""

from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from fesfrc.errors import InputError
from fesfrc.files.frames import Frame, GivenTable, table_source
from fesfrc.model.loading import with_overrides
from fesfrc.model.overrides import Overrides
from fesfrc.studies.outcome import StudyResult
from fesfrc.studies.stored import read_study
from fesfrc.studies.validation.specimens import BUNDLED, BeamTest, bundled_table, read_specimens
from fesfrc.studies.validation.virtual import virtual_tests

Source: TypeAlias = "GivenTable | StudyResult | None"
Beams = tuple[list[BeamTest], list[str]]  # and a message for each that cannot be used
_MOST_LISTED = 20


def _of_path(path: Path) -> Beams:
    try:
        return read_specimens(path)
    except InputError:
        study = read_study(path)
        if study is None:
            raise
    return virtual_tests(study)


def beams_of(source: Source, fe: bool) -> Beams:
    if isinstance(source, StudyResult):
        parts = [virtual_tests(source)]
    elif source is None:
        # Tantary's beams have no measured fibre law, width or plates to build an analysis on.
        parts = [_of_path(bundled_table(name)) for name in (BUNDLED[:2] if fe else BUNDLED)]
    else:
        table = table_source(source, "table")
        if isinstance(table, Path) and str(source) in BUNDLED and not table.is_file():
            table = bundled_table(str(source))
        parts = [read_specimens(table) if isinstance(table, Frame) else _of_path(table)]
    beams = [beam for found, _ in parts for beam in found]
    left_out = [note for _, own in parts for note in own]
    if not any(beam.has_capacity for beam in beams):
        listed = "\n".join(left_out[:_MOST_LISTED])
        raise InputError(listed or f"{source}: there are no rows under its header")
    if fe and beams[0].is_virtual:
        raise InputError("fe: the tests of a study are analyses already; leave out --fe")
    return beams, left_out


def changed(beams: list[BeamTest], overrides: Overrides) -> Beams:
    kept, left_out = [], []
    for beam in beams:
        try:
            kept.append(replace(beam, model=with_overrides(beam.model, overrides)).checked())
        except InputError as error:
            left_out.append(f"{beam.id}: {error}")
    if not kept:
        raise InputError(
            f"no beam takes the changed keys. {left_out[0]}\n"
            f"The materials of that beam are named {', '.join(beams[0].model.materials)}."
        )
    return kept, left_out
