"""The command line: arguments and terminal output. Nothing here computes a result."""
