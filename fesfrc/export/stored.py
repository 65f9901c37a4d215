"""Stores a result whole, as plain arrays and JSON in one .npz file."""

import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from fesfrc.arrays import NamedArrays
from fesfrc.errors import InputError
from fesfrc.files.toml import check_format
from fesfrc.mesh.mesh import Mesh
from fesfrc.migrations import upgrade_store
from fesfrc.model.model import Model
from fesfrc.model.saving import model_tables
from fesfrc.results.findings import Findings
from fesfrc.results.states import Snapshot
from fesfrc.solver.step import Fields, Geometry

STORE = "result.npz"
_PLAIN = ("origins", "notices", "status", "message", "events", "default_recipe", "dofs", "seconds")
_NAMES = ("element_materials", "bar_materials")
_NO_ARRAYS = (*_NAMES, "mesh", "mirror_x")
_GEOMETRY = [each.name for each in fields(Geometry) if each.name not in _NO_ARRAYS]
_FIELDS = [each.name for each in fields(Fields)]
# Compressing these takes a quarter as long as the analysis, and saves a tenth of their size.
_DENSE = ("displacement", "stress", "cracks", "bending")


def _write_joined(file: IO[bytes], parts: list[NDArray[Any]]) -> None:
    """Write one .npy array part by part, so that a large result is never in memory twice."""
    header = npy.header_data_from_array_1_0(parts[0]) | {"fortran_order": False}
    header["shape"] = (sum(map(len, parts)), *parts[0].shape[1:])
    npy.write_array_header_1_0(file, header)
    for part in parts:
        file.write(part.astype(parts[0].dtype, copy=False).tobytes())


def write_store(found: Findings, path: Path, extra: NamedArrays | None = None) -> None:
    geometry, frames = found.geometry, [*found.frames.values()]
    frames += [each.fields for each in found.substeps]
    about = {name: getattr(found, name) for name in _PLAIN} | {
        "summary": found.summary,
        "model": model_tables(found.model),
        "columns": list(found.curve),
        "frames": list(found.frames),
        "substeps": [each[:-1] for each in found.substeps],
        "crack_counts": [len(frame.cracks) for frame in frames],
        "geometry": {name: getattr(geometry, name) for name in (*_NAMES, "mirror_x")},
    }
    arrays: NamedArrays = {"about": np.frombuffer(json.dumps(about).encode(), np.uint8)}
    arrays |= {"nodes": geometry.mesh.nodes, "elements": geometry.mesh.elements}
    arrays |= {name: getattr(geometry, name) for name in _GEOMETRY}
    arrays |= {f"curve.{index}": column for index, column in enumerate(found.curve.values())}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in (arrays | (extra or {})).items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)
        for name in _FIELDS if frames else ():
            values = [getattr(frame, name) for frame in frames]
            # A field that some frames lack is left out, and is empty when it is read back.
            if name == "cracks" or len({each.shape for each in values}) == 1:
                archive.compression = zipfile.ZIP_STORED if name in _DENSE else zipfile.ZIP_DEFLATED
                with archive.open(f"frames.{name}.npy", "w", force_zip64=True) as file:
                    _write_joined(file, values if name == "cracks" else [v[None] for v in values])


def _unpacked(arrays: NamedArrays, path: Path) -> Findings:
    about = json.loads(arrays["about"].tobytes())
    check_format(about["summary"]["format"], path)
    upgrade_store(about, arrays)
    named = about["geometry"] | {name: tuple(about["geometry"][name]) for name in _NAMES}
    named |= {name: arrays[name] for name in _GEOMETRY}
    mesh, kept = Mesh(arrays["nodes"], arrays["elements"], {}), []
    ends = np.cumsum([0, *about["crack_counts"]])
    for index in range(len(ends) - 1):
        parts = dict.fromkeys(_FIELDS, index) | {"cracks": slice(*ends[index : index + 2])}
        kept.append(Fields(**{name: arrays[f"frames.{name}"][parts[name]] for name in _FIELDS}))
    substeps = zip(about["substeps"], kept[len(about["frames"]) :], strict=True)
    return Findings(
        model=Model.model_validate(about["model"]),
        curve={name: arrays[f"curve.{index}"] for index, name in enumerate(about["columns"])},
        geometry=Geometry(mesh=mesh, **named),
        frames=dict(zip(about["frames"], kept, strict=False)),
        substeps=[Snapshot._make([*head, each]) for head, each in substeps],
        sectional_kN=about["summary"].get("sectional", {}),
        summary=about["summary"],
        **{name: about[name] for name in _PLAIN},
    )


def read_store(path: Path) -> tuple[Findings, NamedArrays]:
    try:
        with np.load(path, allow_pickle=False) as archive:
            arrays = dict(archive)
        return _unpacked(arrays, path), arrays
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: there is no saved result; name the folder of a run") from None
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: it is damaged ({error}); run the model again") from None
