"""What the paper prints, transcribed without correction.

Emil Génetay Johansen and Tapio Simula, "Prime number factorization using a spinor Bose-Einstein condensate
inspired topological quantum computer". A matrix is its rows, with entries separated by spaces. In the
entries, E(q) stands for exp(i pi q).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

CITATION = (
    "Génetay Johansen and Simula, “Prime number factorization using a spinor Bose–Einstein condensate "
    "inspired topological quantum computer”"
)

Rows = tuple[str, ...]


@dataclass(frozen=True)
class Paper:
    """A key of `one_qubit` is a family and a generator, and a value tells if 1/sqrt(2) stands in front.

    `symbols` holds single symbols of the formulas. Only a repair fills the last two fields: a phase on all
    matrices of a family, and a phase on each row of the 8 x 8 sigma_3.
    """

    cayley: Rows
    centralisers: Mapping[str, tuple[str, str, str]]
    counts: Mapping[str, int]
    fusion_rules: Mapping[str, Rows]
    s_columns: str
    s_rows: Mapping[str, str]
    one_qubit: Mapping[tuple[str, int], tuple[bool, Rows]]
    variables: Mapping[str, str]
    two_qubit: Mapping[int, tuple[bool, Rows]]
    gate_matrices: Mapping[str, tuple[bool, Rows]]
    gate_words: tuple[tuple[str, str, str], ...]
    symbols: Mapping[str, str]
    family_phases: Mapping[str, str] = field(default_factory=dict)
    sigma_3_phases: tuple[str, ...] = ()


PAPER = Paper(
    # Rows and columns run through the elements in the order of the first row.
    cayley=(
        "e e_bar i i_bar j j_bar k k_bar",
        "e_bar e i_bar i j_bar j k_bar k",
        "i i_bar e_bar e k k_bar j_bar j",
        "i_bar i e e_bar k_bar k j j_bar",
        "j j_bar k_bar k e_bar e i i_bar",
        "j_bar j k k_bar e e_bar i_bar i",
        "k k_bar j j_bar i_bar i e_bar e",
        "k_bar k j_bar j i i_bar e e_bar",
    ),
    # The class, the centraliser's name, and its elements where they are printed.
    centralisers={
        "e": ("e", "Q8", ""),
        "e_bar": ("e_bar", "Q8", ""),
        "i": ("i i_bar", "Z4", "e e_bar i i_bar"),
        "j": ("j j_bar", "Z4", "e e_bar j j_bar"),
        "k": ("k k_bar", "Z4", "e e_bar k k_bar"),
    },
    counts={
        "elements of Q8": 8,
        "conjugacy classes of Q8": 5,
        "one-dimensional irreps of Q8": 4,
        "two-dimensional irreps of Q8": 1,
        "one-dimensional irreps of each centraliser Z4": 4,
        "particle species": 22,
        "pure fluxons": 4,
        "pure chargeons": 4,
        "dyons": 14,
    },
    fusion_rules={
        "Fusion and braiding": (
            "Phi_x Sigma_x = Delta Delta_bar",
            "Phi_x Sigma_y = Phi_z Phi_tilde_z",
            "Phi_x Phi_x = 1 1_bar rho_x rho_bar_x",
            "Phi_x Phi_y = Phi_z Phi_tilde_z",
            "Sigma_x Sigma_x = 1 rho_x rho_bar_y rho_bar_z",
            "Sigma_x Sigma_y = Sigma_z Sigma_tilde_z",
        ),
        "Appendix, Fusion rules, chargeons only": (
            "rho_x rho_x = 1",
            "rho_x rho_y = rho_z",
            "rho_x Delta = Delta",
            "Delta Delta = 1 rho_x rho_y rho_z",
        ),
        "Appendix, Fusion rules, fluxons only": (
            "1_bar 1_bar = 1",
            "Phi_x Phi_x = 1 1_bar rho_x rho_bar_x",
            "Phi_x Phi_y = Phi_z Phi_tilde_z",
            "1_bar Phi_x = Phi_x",
        ),
        "Appendix, Fusion rules, dyons only": (
            "Phi_tilde_x Phi_tilde_x = 1 1_bar rho_x rho_bar_x",
            "Phi_tilde_x rho_bar_x = Phi_tilde_x",
            "Phi_tilde_x rho_bar_y = Phi_x",
            "rho_bar_x Delta_bar = Delta_bar",
            "Delta_bar Phi_tilde_x = Sigma_x Sigma_tilde_x",
            "Delta_bar Sigma_x = Phi_x Phi_tilde_x",
            "Sigma_x Sigma_x = 1 rho_x rho_bar_y rho_bar_z",
            "Sigma_bar_x Sigma_tilde_x = 1_bar rho_bar_x rho_y rho_z",
            "Sigma_x Sigma_y = Phi_z Phi_tilde_z",
        ),
        "Appendix, Fusion rules, chargeons, fluxons and dyons": (
            "rho_x Phi_x = Phi_x",
            "rho_x Phi_y = Phi_tilde_y",
            "Delta Phi_x = Sigma_x Sigma_tilde_x",
            "Phi_tilde_x 1_bar = Phi_tilde_x",
            "1_bar Sigma_x = Sigma_tilde_x",
            "1_bar Sigma_tilde_x = Sigma_x",
            "rho_x Sigma_x = Sigma_x",
            "rho_y Sigma_x = Sigma_tilde_x",
            "rho_bar_x Sigma_x = Sigma_tilde_x",
            "Delta Sigma_x = Phi_x Phi_tilde_x",
            "Delta Sigma_tilde_x = Phi_x Phi_tilde_x",
            "Delta 1_bar = Delta_bar",
            "Phi_x Sigma_x = Delta Delta_bar",
            "Phi_x Sigma_y = Phi_z Phi_tilde_z",
            "Phi_x Phi_x = 1 1_bar rho_x rho_tilde_x",
            "Phi_x Phi_y = Phi_z Phi_tilde_z",
            "Sigma_x Sigma_x = 1 rho_x rho_bar_y rho_bar_z",
            "Sigma_x Sigma_y = Sigma_z Sigma_tilde_z",
        ),
    },
    # delta is the Kronecker delta of the two indices, and eps = 2 delta - 1.
    s_columns="1 1_bar rho rho_bar Delta Delta_bar Phi Phi_tilde Sigma Sigma_tilde",
    s_rows={
        "1": "1/8 1/8 1/8 1/8 1/8 1/4 1/4 1/4 1/4 1/4",
        "1_bar": "1/8 1/8 1/8 1/8 -1/4 -1/4 1/4 1/4 -1/4 -1/4",
        "rho": "1/8 1/8 1/8 1/8 1/4 1/4 eps/4 eps/4 eps/4 eps/4",
        "rho_bar": "1/8 1/8 1/8 1/8 -1/4 -1/4 -eps/4 -eps/4 eps/4 eps/4",
        "Delta": "1/4 -1/4 1/4 -1/4 1/2 -1/2 0 0 0 0",
        "Delta_bar": "1/4 -1/4 1/4 -1/4 -1/2 1/2 0 0 0 0",
        "Phi": "1/4 1/4 eps/4 -eps/4 0 0 delta/2 -delta/2 0 0",
        "Phi_tilde": "1/4 1/4 eps/4 -eps/4 0 0 -delta/4 delta/4 0 0",
        "Sigma": "1/4 -1/4 eps/4 eps/4 0 0 0 0 delta/4 -delta/4",
        "Sigma_tilde": "1/4 -1/4 eps/4 eps/4 0 0 0 0 -delta/4 delta/4",
    },
    one_qubit={
        ("PhiPhi", 1): (False, ("-1 0", "0 E(1/2)")),
        ("PhiPhi", 2): (True, ("E(3/4) E(5/4)", "E(5/4) E(3/4)")),
        ("SigmaSigma", 1): (False, ("E(-1/4) 0", "0 E(-3/4)")),
        ("SigmaSigma", 2): (True, ("-1 1", "1 -E(1/2)")),
        ("SigmaPhi", 1): (False, ("-E(-1/4) 0", "0 E(1/4)")),
        ("SigmaPhi", 2): (True, ("1 -1", "-1 E(1/2)")),
    },
    # a, b, c, d and e. The table's two mixed cells are printed alike.
    variables={
        "PhiPhi": "-1 E(1/2) E(3/4) E(5/4) E(3/4)",
        "SigmaSigma": "E(-1/4) E(-3/4) -1 1 1",
        "SigmaPhi": "-E(-1/4) E(1/4) 1 -1 E(1/2)",
    },
    two_qubit={
        1: (
            False,
            (
                "a 0 0 0 0 0 0 0",
                "0 a 0 0 0 0 0 0",
                "0 0 b 0 0 0 0 0",
                "0 0 0 b 0 0 0 0",
                "0 0 0 0 a 0 0 0",
                "0 0 0 0 0 a 0 0",
                "0 0 0 0 0 0 b 0",
                "0 0 0 0 0 0 0 b",
            ),
        ),
        2: (
            True,
            (
                "c 0 d 0 0 0 0 0",
                "0 c 0 d 0 0 0 0",
                "d 0 c 0 0 0 0 0",
                "0 d 0 c 0 0 0 0",
                "0 0 0 0 c 0 d 0",
                "0 0 0 0 0 c 0 d",
                "0 0 0 0 d 0 c 0",
                "0 0 0 0 0 d 0 c",
            ),
        ),
        3: (
            True,
            (
                "a 0 0 0 b 0 0 0",
                "0 b 0 0 0 a 0 0",
                "0 0 b 0 0 0 a 0",
                "0 0 0 a 0 0 0 b",
                "b 0 0 0 a 0 0 0",
                "0 a 0 0 b 0 0 0",
                "0 0 a 0 0 b 0 0",
                "0 0 0 b 0 0 0 a",
            ),
        ),
        4: (
            True,
            (
                "c d 0 0 0 0 0 0",
                "d c 0 0 0 0 0 0",
                "0 0 c d 0 0 0 0",
                "0 0 d e 0 0 0 0",
                "0 0 0 0 c d 0 0",
                "0 0 0 0 d e 0 0",
                "0 0 0 0 0 0 c d",
                "0 0 0 0 0 0 d e",
            ),
        ),
        5: (
            False,
            (
                "a 0 0 0 0 0 0 0",
                "0 b 0 0 0 0 0 0",
                "0 0 a 0 0 0 0 0",
                "0 0 0 b 0 0 0 0",
                "0 0 0 0 a 0 0 0",
                "0 0 0 0 0 b 0 0",
                "0 0 0 0 0 0 a 0",
                "0 0 0 0 0 0 0 b",
            ),
        ),
    },
    gate_matrices={
        "S": (False, ("1 0", "0 i")),
        "H": (True, ("1 1", "1 -1")),
        "X": (False, ("0 1", "1 0")),
        "Y": (False, ("0 -i", "i 0")),
        "Z": (False, ("1 0", "0 -1")),
        "CNOT": (False, ("1 0 0 0", "0 1 0 0", "0 0 0 1", "0 0 1 0")),
        "CZ": (False, ("1 0 0 0", "0 1 0 0", "0 0 0 0", "0 0 0 -1")),
    },
    # The gate, its word and the place.
    gate_words=(
        ("S", "s1^-1", "Appendix, Exactly realizable quantum gates"),
        ("H", "s1 s2 s1", "Appendix, Exactly realizable quantum gates"),
        ("H", "s2 s1 s2", "ΣΦ anyon computer"),
        ("X", "s2 s2", "Appendix, Exactly realizable quantum gates"),
        ("Y", "s1 s1 s2^-1 s2^-1", "Appendix, Exactly realizable quantum gates"),
        ("Z", "s1 s1", "Appendix, Exactly realizable quantum gates"),
        ("CNOT", "P s3^-1 s4^-1 s5^-1 P s3 s4 P s3 s1", "ΣΦ anyon computer, and Appendix"),
        ("CZ", "s1 P s3^-1 s5", "Appendix, Exactly realizable quantum gates"),
    ),
    symbols={
        "column of the last Lambda": "m_q",
        "outcome in the first bracket": "m_l",
        "index summed in F": "m_q",
        "d in T": "quantum dimension",
        "ket after the Fourier transform": "|x'>",
        "modular group": "SL(2, C)",
    },
)
