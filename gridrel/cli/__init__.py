"""The command line: arguments in, one library call, output."""

from gridrel.cli.app import main

__all__ = ["main"]
