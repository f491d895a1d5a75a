"""The paper's reduced circuit for Shor's algorithm, for any base of order 2."""

Gates = list[tuple[str, int] | tuple[str, int, int]]


def target_count(a: int) -> int:
    """The number of bits in which 1 and a differ."""
    return (a ^ 1).bit_count()


def order_two_circuit(a: int) -> Gates:
    """x = 2 q1 + q0, and a^x is 1 or a as q0 is 0 or 1. The Fourier transform reverses the output bits.

    So the outcome is 2 q0 + q1, which is the order in which the two are measured.
    """
    copies: Gates = [("cx", 0, 2 + k) for k in range(target_count(a))]
    return [("h", 0), ("h", 1), *copies, ("h", 1), ("csdg", 0, 1), ("h", 0), ("measure", 0), ("measure", 1)]


def measured_fourier_circuit(a: int) -> str:
    """The same in OpenQASM, with q1 measured before the controlled phase, as Griffiths and Niu do.

    The phase is then S† on q0 if the result was 1, which is a Clifford gate.
    """
    copies = "".join(f"cx q[0], q[{2 + k}];\n" for k in range(target_count(a)))
    return (
        f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{2 + target_count(a)}];\ncreg high[1];\ncreg low[1];\n'
        f"h q[0];\nh q[1];\n{copies}"
        "h q[1];\nmeasure q[1] -> low[0];\nif (low == 1) sdg q[0];\nh q[0];\nmeasure q[0] -> high[0];\n"
    )
