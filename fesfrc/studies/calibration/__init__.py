"""From bending tests on prisms to a softening law."""
