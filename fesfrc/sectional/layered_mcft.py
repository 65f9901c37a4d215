"""Lists the layered analysis among the models, without importing it."""

from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import AXIAL, COMPRESSION_STEEL, FIBRES, FLANGES, FRP, STIRRUPS
from fesfrc.sectional.symbols import SectionalBeam


@shear_model(
    *(FIBRES, STIRRUPS, *AXIAL, FLANGES, FRP, COMPRESSION_STEEL),
    needs=(),
    failure="both",
    verified=False,
    is_sum=False,
    slow=True,
)
def layered_mcft(s: SectionalBeam) -> Parts:
    """Apply the modified compression field theory in layers, after Bentz (2000). N."""
    from fesfrc.sectional.layered.capacity import shear_capacity

    return Parts(shear_capacity(s))
