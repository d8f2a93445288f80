"""From the model to its temporal fault tree."""
