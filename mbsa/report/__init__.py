"""From results to documents and pictures. Nothing here computes a result."""
