"""From rods and solids to embedments, and from embedments to edges and projected areas."""
