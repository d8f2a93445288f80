"""Runs the command line as `python -m mbsa`."""

from mbsa.cli.main import run

run()
