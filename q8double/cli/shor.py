"""q8double shor"""

from argparse import Namespace

from q8double.cli.shared import print_json
from q8double.render.pictures.histogram import new_figure, plot_shor
from q8double.shor.run import run_shor


def run(arguments: Namespace) -> bool:
    if arguments.plot is not None:
        new_figure(arguments.plot)  # A missing extra or a bad path should show before the run.
    options = {name: getattr(arguments, name) for name in ("noise", "samples", "seed", "published")}
    result = run_shor(arguments.n, arguments.a, **options)
    if arguments.json:
        print_json(result.as_dict())
    else:
        print(repr(result))
    if arguments.plot is not None:
        plot_shor(result, arguments.plot)
    return True
