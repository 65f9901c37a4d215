"""Defines what an analysis hands to its listeners: the geometry once, and each converged step."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import Flags, Floats, Integers
from fesfrc.files.display.entries import Entry
from fesfrc.mesh.mesh import Mesh

Status = Literal["target", "failure", "not_converged", "interrupted"]
FINISHED: tuple[Status, ...] = ("target", "failure")

CRACK_STATUSES = ("opening", "closing", "closed", "reopening", "fully open")
CRACK_ROW = np.dtype(
    [
        ("point", np.int32),  # the integration point that holds the crack
        ("angle", np.float32),  # degrees, of the crack line from x, 0 to 180
        ("width", np.float32),  # mm, the opening times the band width
        ("slip", np.float32),  # mm, along the crack
        ("status", np.int8),  # index into CRACK_STATUSES
    ]
)


@dataclass(frozen=True, repr=False)
class Geometry(Entry):
    """This is the part that was analysed: the left half of the specimen if `mirror_x` is set."""

    mesh: Mesh  # its nodes are in mm
    element_materials: tuple[str, ...]  # the material's name, for each element
    element_is_plate: Flags  # whether each element belongs to a bearing plate
    point_xy: Floats  # mm, (points, 2): where the integration points are
    point_element: Integers  # the element of each point
    point_area: Floats  # mm2, that each point stands for
    bar_segments: Floats  # mm, (bar points, 2 ends, xy): the piece that each point stands for
    bar_index: Integers  # into `model.bars`; stirrups follow after its end
    bar_materials: tuple[str, ...]  # the material's name, for each value of `bar_index`
    fixed: Flags  # (nodes, 2): directions that supports fix, without symmetry planes
    loads: Floats  # (nodes, 2): directions and relative sizes of the loads of all stages
    mirror_x: float | None  # mm, the plane of symmetry; None if the whole specimen was analysed
    element_thickness: Floats  # mm, out of the plane
    element_weight: Floats  # N, or 0 where self-weight does not act
    bar_area: Floats  # mm2, of each bar point
    force_nodes: Integers  # those that are ever loaded or fixed
    # (loadings, force nodes, 2): the forces of each for a load of 1, after any that act in stage 0
    load_patterns: Floats
    # (force nodes, 2): the number of the support that fixes each direction, or -1
    support_of: Integers
    imposed: Flags  # (force nodes, 2): where that support is a displacement that a stage imposes


@dataclass(frozen=True, repr=False)
class Fields(Entry):
    """This is the state of nodes, integration points and bar points."""

    displacement: Floats  # mm, (nodes, 2), with that of stage 0
    stress: Floats  # MPa, (points, 3): xx, yy, xy
    damage: Floats  # -, in compression; above 0 once the concrete is past its strength
    cracks: NDArray[np.void]  # a record of type CRACK_ROW for each crack of each point
    bar_strain: Floats  # -, of each bar point, with the strain of the prestress
    bar_stress: Floats  # MPa, positive in tension
    bar_slip: Floats  # mm, of the bar against the concrete, along the bar
    bar_yielded: Flags  # whether it has ever passed its yield strain
    bar_ruptured: Flags  # whether it has broken
    loads: Floats  # N, (force nodes, 2), without self-weight
    reactions: Floats  # N, (force nodes, 2)
    # N, (points, 2): the force with which a quadrilateral of one point resists bending, if any does
    bending: Floats
    smeared_stress: Floats  # MPa, that smeared bars add to `stress`, if any do
    # -, the largest strain so far over the yield strain: of each bar point, then of smeared bars
    yield_ratio: Floats


@dataclass(frozen=True, repr=False)
class Step(Entry):
    """This is a state in equilibrium. Step 0 is stage 0: prestress and self-weight.

    Load and energies are those of the whole specimen.
    """

    number: int  # counted from 0
    stage: int  # counted from 1 for those of the model
    load: float  # N, the sum of the loads of the stage, with what earlier stages applied of them
    gauges: dict[str, float]  # mm, the reading of each gauge by its name
    residual: float  # -, the out-of-balance force relative to the load
    iterations: int  # that this step took, with those of failed attempts
    external_work: float  # N mm, since stage 0
    dissipated_energy: float  # N mm, that work less what unloading would give back
    progress: float | None  # -, the share of the stage that is done, where it has a target
    fields: Fields  # of the part that is analysed
    yielded: bool = False  # whether any bar has yielded by now, smeared ones included
    loading: int = 0  # the first stage that had the loads of this one
