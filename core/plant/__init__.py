"""The register of a plant: from one work-order export to what to change first, and to each model's scenario."""
