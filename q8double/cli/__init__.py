"""The command line: arguments, exit codes and progress. Nothing heavy is imported until a command runs."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from q8double.cli.arguments import build_parser
from q8double.common.errors import IncompleteProofError, InputError
from q8double.common.progress import show_progress

_BAD_INPUT, _NO_VERDICT, _INTERRUPTED, _CLOSED_PIPE = 2, 3, 130, 141


def _fail(message: str, code: int) -> int:
    print(f"q8double: {message}", file=sys.stderr)
    return code


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 0 if all holds, 1 if something is refuted, and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    try:
        with show_progress(sys.stderr.isatty()):
            holds = import_module(f"q8double.cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", _BAD_INPUT)
    except IncompleteProofError as error:
        return _fail(f"no verdict: {error}", _NO_VERDICT)
    except MemoryError:
        return _fail("no verdict: out of memory", _NO_VERDICT)
    except KeyboardInterrupt:
        return _fail("no verdict: interrupted", _INTERRUPTED)
    except BrokenPipeError:
        # Python flushes standard output once more on exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CLOSED_PIPE
    except Exception as error:
        # Python's own exit code would be 1, which here means "refuted".
        return _fail(f"no verdict: a fault in q8double itself, {error!r}", _NO_VERDICT)
    return 0 if holds else 1
