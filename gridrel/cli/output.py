"""Results to standard output or a file, and warnings to standard error."""

import os
import sys
from collections.abc import Iterable

from gridrel.formats.files import write_atomically
from gridrel.model.problems import InputError, Problem, printable


def warn(warnings: Iterable[str], label: str = "warning") -> None:
    for warning in warnings:
        print(f"{label}: {printable(warning)}", file=sys.stderr)


def emit(text: str, output: str | None, source: str | None = None, *, for_excel: bool = False) -> None:
    """Print a result, or write it to a file other than the one it came from."""
    if output is None:
        try:
            sys.stdout.write(text)
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(Problem(f"the output cannot be written ({error.strerror})", "send it elsewhere")) from None
        return
    if source and os.path.isfile(output) and os.path.exists(source) and os.path.samefile(source, output):
        raise InputError(
            Problem("this is the input, which the result would overwrite", "name another file", file=output)
        )
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    write_atomically(output, text.encode("utf-8-sig" if for_excel else "utf-8", "backslashreplace"))
