"""From a fault tree to its minimal cut sequences."""
