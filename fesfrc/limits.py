"""Sizes past which input is refused at once. All are well above real use."""

MAX_DOFS = 1_000_000
MAX_STEPS = 100_000
MAX_CASES = 100_000
MAX_BARS = 10_000
MAX_TOML_BYTES = 20_000_000
MAX_TABLE_BYTES = 100_000_000
MAX_MESH_BYTES = 500_000_000
GEO_SECONDS = 120
MAX_NESTING = 12
MAX_TABLE_ROWS = 2_000_000
MAX_SUPPORTS = 100  # of a beam; also its loads, openings and zones of stirrups
MAX_CORNERS = 2000  # of an outline, with those of its holes and regions
