"""The version of mbsa."""

__version__ = "0.1.0"
