"""Claims about ancillas whose amplitudes are symbols.

Every step is linear, so the program is run from each listed state of the ancillas, and the results are added
with the amplitudes. The claim then is a set of identities between polynomials.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, Literal

from q8double.checking.certificate.claims import field_text, together
from q8double.checking.certificate.field import require, summed
from q8double.checking.certificate.mixtures import times
from q8double.checking.certificate.programs import AboutProgram, by_total
from q8double.checking.certificate.records import Exact, as_data

# The factor (x, form, p, q) of a monomial is x, its conjugate or exp(i x), to the power p/q.
ListedFormula = dict[tuple[tuple[str, Literal["value", "conjugate", "phase"], int, int], ...], Exact]
FORM_TEXTS = {"value": "{!r}", "conjugate": "conjugate({!r})", "phase": "exp(i {!r})"}


def product_of(*formulas: Any) -> dict[Any, Any]:
    """A formula has a number for each monomial, which is a set of ((symbol, form), exponent)."""
    result: Any = {frozenset(): 1}
    for formula in formulas:
        pairs = product(result.items(), formula.items())
        result = summed((frozenset(summed([*m, *n]).items()), y * x) for (m, x), (n, y) in pairs)
    return dict(result)


def formula_text(listed: ListedFormula) -> str:
    terms = []
    for monomial, x in listed.items():
        powers = (FORM_TEXTS[form].format(name) + f"^({Fraction(p, q)})" for name, form, p, q in monomial)
        terms.append(" ".join([f"({x})", *powers]).replace("^(1)", ""))
    return " + ".join(terms) or "0"


def formulas_text(row: list[ListedFormula]) -> str:
    return f"[{', '.join(map(formula_text, row))}]"


@dataclass(eq=False)
class ProgramWithSymbols(AboutProgram):
    """Each branch is K = G (x) A, and the sum of A^dagger A is the quotient `probability`.

    With no gate, it is the sum of K^dagger K. `amplitudes` has one for each listed state of some ancillas.
    """

    symbols: dict[str, Literal["real", "complex"]]
    amplitudes: dict[int, list[ListedFormula]]
    gate: list[list[ListedFormula]] | None
    probability: tuple[ListedFormula, ListedFormula]

    def formula(self, listed: ListedFormula) -> dict[Any, Any]:
        terms = []
        for monomial, x in listed.items():
            for name, form, p, q in monomial:
                is_power = form != "phase" and p > 0 and q == 1
                require(is_power or (form, self.symbols[name]) == ("phase", "real"), "that is no monomial")
                self.symbols_read.add(name)
            powers = summed(((name, form), Fraction(p, q)) for name, form, p, q in monomial)
            terms.append((frozenset(powers.items()), x))
        return summed(terms)

    def conjugate(self, formula: Any) -> dict[Any, Any]:
        def power(name: str, form: str, exponent: Fraction) -> Any:
            if self.symbols[name] == "complex":
                return (name, "value" if form == "conjugate" else "conjugate"), exponent
            return (name, form), -exponent if form == "phase" else exponent

        return {
            frozenset(power(name, form, e) for (name, form), e in m): x.conjugate()
            for m, x in formula.items()
        }

    def squared_size(self, formula: Any) -> dict[Any, Any]:
        return product_of(formula, self.conjugate(formula))

    def summands(self, system: Any) -> Iterator[tuple[Any, Any]]:
        """For each start, the sum that it belongs to and its amplitude there. A sum has definite charges."""
        for place, row in self.amplitudes.items():
            block = system.blocks[place - 1]
            is_fit = place > 0 and block.kind == "ancilla" and len(row) == len(block.sectors)
            require(is_fit, "the amplitudes are not those of an ancilla's states")
        for start in system.starts():
            outer, sectors = start.origin
            factors: list[Any] = [{frozenset(): system.one}]
            charges = list(sectors)
            for place, row in self.amplitudes.items():
                charges[place - 1] = system.blocks[place - 1].sectors[sectors[place - 1]][1]
                factors.append(self.formula(row[sectors[place - 1]]))
            yield (outer, *charges), product_of(*factors)

    def require_gate(self, system: Any, state: Any, summands: Any, gate: Any) -> None:
        maps, terms = system.final_maps(state), defaultdict[Any, Any](lambda: defaultdict(list))
        require(maps is not None, "from one of the listed states, a branch leaves the qudits' states")
        lengths = {name: start.lengths for (name, _), start in zip(summands, system.starts(), strict=True)}
        for rest, entries in maps.items():
            for (i, (s, j)), (x, length) in entries.items():
                name, amplitude = summands[s]
                terms[rest, name][i, j, length / lengths[name][j]] += times(amplitude, x)
        for entries in terms.values():
            sums = {key: total for key, summand in entries.items() if (total := summed(summand))}
            require(len({key[2] for key in sums}) < 2, "with symbols, the basis states need equal lengths")
            found, anchor = {key[:2]: total for key, total in sums.items()}, min(gate)
            is_multiple = found.keys() == gate.keys() and all(
                product_of(found[at], gate[anchor]) == product_of(gate[at], found[anchor]) for at in gate
            )
            require(is_multiple or not found, "a branch is no multiple of G")

    def confirm(self, system: Any) -> None:
        self.begin(system, True)
        self.symbols_read: set[str] = set()
        starts, summands, rows = system.starts(), list(self.summands(system)), self.gate or []
        numerator, denominator = map(self.formula, self.probability)
        gate = {(i, j): f for i, row in enumerate(rows) for j, x in enumerate(row) if (f := self.formula(x))}
        require(
            denominator and self.symbols_read == self.symbols.keys(), "a divisor is 0, or a symbol unused"
        )
        columns: Any = range(len(starts[0].lengths))
        if self.gate is not None:
            is_fit = len(rows) == system.final_size() and set(map(len, rows)) == {len(columns)}
            require(gate and is_fit, "the gate is 0, or has the wrong size")
            # K^dagger K is G^dagger G (x) A^dagger A, so one column of the gate tells the sum.
            columns = [min(gate)[1]]
            squares = (self.squared_size(entry).items() for (_, j), entry in gate.items() if j in columns)
            numerator = product_of(numerator, summed(term for square in squares for term in square))

        effect = []
        for group in by_total(system):
            for branch in self.branches(system, together(starts, group)):
                effect += system.effect(branch.state, branch.weight)
                if gate:
                    self.require_gate(system, branch.state, summands, gate)
        require(system.is_unitary(), "an F or R move is not unitary")

        def between(matrix: Any, factor: Any) -> dict[Any, Any]:
            """The factor times the matrix, between the sums of starts."""
            return summed(
                ((summands[r][0], j, summands[s][0], k, monomial), x * y)
                for ((r, j), (s, k)), x in matrix.items()
                if j in columns and k in columns
                for monomial, y in product_of(self.conjugate(summands[r][1]), summands[s][1], factor).items()
            )

        identity = {((s, j), (s, j)): x for s, one in enumerate(starts) for j, x in enumerate(one.lengths)}
        is_right = between(summed(effect), denominator) == between(identity, numerator)
        require(is_right, "the probability is another, or depends on the state")

    def mean_rounds(self) -> list[Any]:
        """They may be formulas, and are not stated."""
        return []

    def statement(self, system: Any) -> str:
        self.confirm(system)
        chance = "({})/({})".format(*map(formula_text, self.probability))
        claim = f"ends with {as_data(self.condition)} from every state with probability {chance}"
        if self.gate is not None:
            runs = "every branch" + (f" with {as_data(self.condition)}" if self.condition else "")
            claim = (
                f"is a multiple of G = [{', '.join(map(formulas_text, self.gate))}] in {runs}, "
                f"from a state v with probability {chance} |G v|^2"
            )
        ancillas = "".join(
            f"; ancilla {place} starts in the sum of its listed states of one charge, "
            f"with the amplitudes {formulas_text(row)}"
            for place, row in self.amplitudes.items()
        )
        values = ", ".join(f"{kind} {name!r}" for name, kind in self.symbols.items())
        return (
            f"{self.program_text()} {claim}, for all {values} at which no state or divisor is 0, "
            f"{field_text()}{ancillas}{self.loops_text()}"
        )
