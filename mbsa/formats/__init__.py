"""A reader for each file format. Readers know only the model."""
