"""q8double shor"""

from argparse import Namespace

from q8double.cli.shared import note_unused, print_json
from q8double.render.pictures.histogram import new_figure, plot_shor
from q8double.shor.result import ShorResult
from q8double.shor.run import run_shor

_OPTIONS = ("noise", "samples", "seed", "published", "controlled_phase", "circuit", "model", "within")


def _note_unused_options(arguments: Namespace, result: ShorResult) -> None:
    if result.method == "classical":
        note_unused(arguments, _OPTIONS, "no circuit is run")
    elif result.circuit == "general":
        note_unused(arguments, ["samples", "seed"], "the general circuit draws nothing")
    elif result.method == "qubits":
        note_unused(arguments, ["samples", "seed"], "the textbook algorithm draws nothing")
    elif not any(run.noise for run in result.runs):
        # On anyons the seed may also pick the outcomes of the measurements.
        unused = (
            ["samples"]
            if result.method == "anyons" and arguments.controlled_phase == "outside"
            else ["samples", "seed"]
        )
        note_unused(arguments, unused, "there is no noise")


def run(arguments: Namespace) -> bool:
    if arguments.plot is not None:
        new_figure(arguments.plot)  # A missing extra or a bad path should show before the run.
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    result = run_shor(arguments.n, arguments.a, **options)
    _note_unused_options(arguments, result)
    if arguments.json:
        print_json(result.as_dict())
    else:
        print(repr(result))
    if arguments.plot is not None:
        plot_shor(result, arguments.plot)
    return True
