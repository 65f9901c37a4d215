"""What an analysis hands to its listeners: the geometry once, and each converged step."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.mesh.mesh import Mesh

Status = Literal["target", "failure", "not_converged", "interrupted"]
FINISHED: tuple[Status, ...] = ("target", "failure")

CRACK_STATUSES = ("opening", "closing", "closed", "reopening", "fully open")
CRACK = np.dtype(
    [
        ("point", np.int32),  # the integration point that holds the crack
        ("angle", np.float32),  # of the crack line from x, 0 to 180 degrees
        ("width", np.float32),
        ("slip", np.float32),
        ("status", np.int8),  # index into CRACK_STATUSES
    ]
)


@dataclass(frozen=True)
class Geometry:
    """The part that was analysed: the left half of the specimen where `mirror_x` is set."""

    mesh: Mesh
    element_materials: tuple[str, ...]  # the material's name, for each element
    element_is_plate: Flags
    point_xy: Floats
    point_element: Integers
    point_area: Floats
    bar_segments: Floats  # (bar points, 2 ends, xy): the piece of bar that each point stands for
    bar_index: Integers  # into `model.bars`; stirrups follow after its end
    bar_materials: tuple[str, ...]  # the material's name, for each value of `bar_index`
    fixed: Flags  # (nodes, 2): directions that supports hold, without symmetry planes
    loads: Floats  # (nodes, 2): directions and relative sizes of the loads of all stages
    mirror_x: float | None


@dataclass(frozen=True)
class Fields:
    """The state of nodes, integration points and bar points."""

    displacement: Floats  # (nodes, 2), with that of stage 0
    stress: Floats  # (points, 3): xx, yy, xy
    damage: Floats  # in compression; above 0 once the concrete is past its strength
    cracks: NDArray[np.void]  # of type CRACK
    bar_strain: Floats  # with the strain of the prestress
    bar_stress: Floats
    bar_slip: Floats
    bar_yielded: Flags
    bar_ruptured: Flags


@dataclass(frozen=True)
class Step:
    """A state in equilibrium. Step 0 is stage 0: prestress and self-weight.

    Load (N) and energies (N mm, since stage 0) are those of the whole specimen.
    """

    number: int
    stage: int
    load: float
    gauges: dict[str, float]
    residual: float
    iterations: int
    external_work: float
    dissipated_energy: float
    progress: float | None  # share of the stage that is done, where it has a target
    fields: Fields
