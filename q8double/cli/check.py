"""q8double check"""

from argparse import Namespace
from pathlib import Path

from q8double.api.check import DEFAULT_SYSTEM, check, check_file, find_corrections
from q8double.api.systems import SystemLike
from q8double.braids.spaces import FusionSpace
from q8double.checking.certificate.write import write_certificate
from q8double.cli.shared import chosen_anyons, chosen_model, given_model, names_a_file, print_json
from q8double.cli.streams import tell
from q8double.common.errors import InputError, located
from q8double.common.files import require_writable
from q8double.common.verdict import Report, Verdict
from q8double.programs.encoding import Encoding
from q8double.programs.program import Program
from q8double.programs.start import creates_anyons
from q8double.search.corrected_program import Corrections

# An option, and those that cannot stand beside it.
_EXCLUDED = {
    "file": "program probability find_corrections",
    "encoding": "on anyons total tree",
    "circuit": "claims on anyons total tree encoding group model probability find_corrections certificate",
    "find_corrections": "probability strict as_printed",
    "within": "probability strict find_corrections certificate",
}


def _is_given(arguments: Namespace, option: str) -> bool:
    value = getattr(arguments, option)
    return value is not None and value is not False and value != []


def _require_agreement(arguments: Namespace) -> None:
    def spelt(option: str) -> str:
        return "a CLAIM" if option == "claims" else "--" + option.replace("_", "-")

    for option, others in _EXCLUDED.items():
        for other in others.split():
            if _is_given(arguments, option) and _is_given(arguments, other):
                raise InputError(f"{spelt(option)} does not go with {spelt(other)}")
    for option, needed in (
        ("circuit", "program"),
        ("output", "find_corrections"),
        ("tree", "anyons"),
        ("digits", "within"),
    ):
        if _is_given(arguments, option) and not _is_given(arguments, needed):
            raise InputError(f"{spelt(option)} needs {spelt(needed)}")
    if not (arguments.claims or arguments.file or arguments.program):
        raise InputError("give a claim such as 'H = s1 s2 s1', or --file, or --program")
    if (arguments.program or arguments.find_corrections) and len(arguments.claims) > 1:
        raise InputError("give one claim at most, in quotes; with --program it is the gate alone")

    inputs = arguments.file, arguments.model, arguments.program, arguments.encoding
    if arguments.certificate is not None:
        require_writable(arguments.certificate, *inputs)
    if arguments.output is not None:
        require_writable(arguments.output, *inputs)
        if (
            arguments.certificate
            and Path(arguments.output).resolve() == Path(arguments.certificate).resolve()
        ):
            raise InputError("--output and --certificate name the same file")


def _system(arguments: Namespace) -> SystemLike:
    if arguments.encoding is not None:
        return Encoding.read(arguments.encoding, given_model(arguments))
    anyons = chosen_anyons(arguments)
    if all(option is None for option in (anyons, arguments.total, arguments.group, arguments.model)):
        return DEFAULT_SYSTEM if arguments.on is None else str(arguments.on)
    if all(option is None for option in (anyons, arguments.total, arguments.on)):
        if arguments.model is not None and names_a_file(arguments.model):
            raise InputError(
                f"--model {arguments.model} is a file, which needs --anyons and --total, or --encoding; "
                "a built-in system is named with --on"
            )
        name = str(arguments.group or arguments.model).lower()
        if name in ("q8", "ising") and not arguments.twist:
            return name
    if anyons is None or arguments.total is None or arguments.on is not None:
        raise InputError(
            "name either a system with --on, or your own with --encoding or with both --anyons and --total"
        )
    return FusionSpace(chosen_model(arguments), anyons, arguments.total, tree=arguments.tree)


def _on_program(arguments: Namespace) -> Verdict:
    program, gate = Program.read(arguments.program), next(iter(arguments.claims), None)
    names_a_system = any(_is_given(arguments, option) for option in ("on", "anyons", "total", "encoding"))
    states_its_anyons = program.data.layout is not None or program.data.start or creates_anyons(program.data)
    if states_its_anyons and not names_a_system:
        on, model = DEFAULT_SYSTEM, given_model(arguments)
    else:
        on, model = _system(arguments), None
    with located(arguments.program):
        if arguments.find_corrections:
            return find_corrections(program, gate, on=on, model=model)
        options = {
            name: getattr(arguments, name)
            for name in ("strict", "as_printed", "probability", "within", "digits")
        }
        circuit = None if arguments.circuit is None else Path(arguments.circuit)
        return check(program, gate, on=on, model=model, circuit=circuit, **options)


def _on_words(arguments: Namespace) -> Report:
    on = _system(arguments)
    if arguments.find_corrections:
        return Report((find_corrections(arguments.claims[0], on=on),))
    options = {name: getattr(arguments, name) for name in ("strict", "as_printed", "within", "digits")}
    options["on"] = on
    judgements = []
    for number, claim in enumerate(arguments.claims, start=1):
        with located(f"claim {number}"):
            judgements.append(check(claim, probability=arguments.probability, **options))
    report = Report(tuple(judgements))
    return report if arguments.file is None else report + check_file(arguments.file, **options)


def run(arguments: Namespace) -> bool:
    _require_agreement(arguments)
    report = _on_words(arguments) if arguments.program is None else Report((_on_program(arguments),))
    if arguments.json:
        print_json(report.as_dict())
    else:
        print(*map(repr, report), sep="\n")
        if len(report) > 1:
            print(f"{sum(map(bool, report))} of {len(report)} hold")

    proofs: Report | Verdict = report
    if isinstance(found := report[0], Corrections) and found.program is not None and found.proof is not None:
        proofs = found.proof
        if arguments.output is not None:
            found.program.save(arguments.output)
        elif not arguments.json:
            print(f"\n{found.program.text()}", end="")
    if arguments.certificate is not None and report:
        write_certificate(proofs, arguments.certificate)
    elif arguments.certificate is not None:
        tell("no certificate is written, since a claim fails")
    return bool(report)
