"""q8double verify"""

from argparse import Namespace
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext

from q8double.api.verify import verify
from q8double.cli.shared import chosen_model, note_unused, print_json
from q8double.cli.workers import cluster, processes
from q8double.common.display import counted
from q8double.models.double.model import QuantumDouble


def _executor(arguments: Namespace) -> AbstractContextManager[Executor | None]:
    if arguments.modular_only:
        note_unused(arguments, ["jobs", "scheduler", "full"], "--modular-only leaves out the pentagons")
        return nullcontext()
    if arguments.scheduler is not None:
        return cluster(arguments.scheduler)
    return nullcontext() if arguments.jobs is None else processes(arguments.jobs)


def run(arguments: Namespace) -> bool:
    model = chosen_model(arguments)
    with _executor(arguments) as executor:
        report = verify(model, modular_only=arguments.modular_only, executor=executor, full=arguments.full)
    if arguments.json:
        print_json({"model": model.name, **report.as_dict()})
    else:
        order = f"; the group has order {model.group.order}" if isinstance(model, QuantumDouble) else ""
        print(f"{model.name}, with {counted(len(model), 'anyon')}{order}\n{report!r}")
    return bool(report)
