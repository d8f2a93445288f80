"""Runs the engines on each hazard, and gathers what they find into results."""
