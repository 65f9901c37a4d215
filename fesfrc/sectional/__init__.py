"""Published sectional equations for shear and flexure. No finite elements, nothing compiled."""
