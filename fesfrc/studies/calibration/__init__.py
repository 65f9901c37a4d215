"""From EN 14651 prisms to a softening law."""
