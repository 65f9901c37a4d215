"""Lists the layered analysis among the models, without importing it."""

from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.inputs import Inputs


@shear_model(verified=False, fibres=True, stirrups=True, prestress=True, is_sum=False, slow=True)
def layered_mcft(s: Inputs) -> Parts:
    """Layers of the modified compression field theory, after Response-2000 (Bentz 2000). N."""
    from fesfrc.sectional.layered.capacity import shear_capacity

    return Parts(shear_capacity(s))
