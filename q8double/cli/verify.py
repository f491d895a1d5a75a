"""q8double verify"""

import multiprocessing
import signal
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from q8double.cli.shared import chosen_model, print_json
from q8double.common.errors import InputError, missing_extra
from q8double.models.double.model import QuantumDouble
from q8double.proofs.theorems import verify

MAX_JOBS = 256
_CONNECTION_SECONDS = 10


class _Pool(ProcessPoolExecutor):
    """Work is dropped by ending the workers. In Python 3.11, a cancelled future would hang that."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future = super().submit(function, *arguments, **options)
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    if not 0 < jobs <= MAX_JOBS:
        raise InputError(f"--jobs must be from 1 to {MAX_JOBS}")
    # Ctrl-C is for this process, which then ends the workers.
    ignore_interrupt = signal.SIGINT, signal.SIG_IGN
    others = set(multiprocessing.active_children())
    with _Pool(jobs, multiprocessing.get_context("spawn"), signal.signal, ignore_interrupt) as pool:
        try:
            yield pool
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("a cluster", "cluster", "dask[distributed]") from None
    try:
        client = Client(address, timeout=_CONNECTION_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def _executor(arguments: Namespace) -> AbstractContextManager[Executor | None]:
    if arguments.scheduler is not None:
        return _cluster(arguments.scheduler)
    return nullcontext() if arguments.jobs is None else _processes(arguments.jobs)


def run(arguments: Namespace) -> bool:
    model = chosen_model(arguments)
    with _executor(arguments) as executor:
        report = verify(model, modular_only=arguments.modular_only, executor=executor)
    if arguments.json:
        print_json({"model": model.name, **report.as_dict()})
    else:
        order = f"; the group has order {model.group.order}" if isinstance(model, QuantumDouble) else ""
        print(f"{model.name}, with {len(model)} anyons{order}\n{report!r}")
    return bool(report)
