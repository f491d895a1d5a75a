"""Braid images. The orders are from the literature, or from a closure in floating point."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from support import SIGMA, double, floats
from sympy import oo

from q8double import SU2, Fibonacci, FusionSpace, InputError, Ising, braid_image, canonical, survey


def spins(level, count, total):
    model = SU2(level)
    return FusionSpace(model, [model.anyons[1]] * count, model.anyons[total])


def closure_size(matrices, up_to_phases=True):
    def key(matrix):
        flat = matrix.ravel()
        return tuple(np.round(flat / flat[np.argmax(np.abs(flat) > 1e-6)] if up_to_phases else flat, 5))

    found = [np.eye(len(matrices[0]))]
    seen = {key(found[0])}
    for element in found:
        for product in (matrix @ element for matrix in matrices):
            if key(product) not in seen:
                seen.add(key(product))
                found.append(product)
    return len(found)


@pytest.mark.parametrize(("total", "dimension", "order"), [("G", 9, 216), ("A", 5, 12), ("B", 4, 12)])
def test_four_transposition_fluxes_of_s3(total, dimension, order):
    image = braid_image(FusionSpace(double("S3"), "D D D D", total))
    assert (image.space.dimension, image.order, image.is_dense, image.witness) == (
        dimension,
        order,
        False,
        None,
    )
    matrices = [floats(matrix) for matrix in image.generators.values()]
    assert closure_size(matrices) == order

    # The commutant has the dimension sum m^2, and the pieces fill the space.
    unit = np.eye(dimension)
    equations = np.vstack([np.kron(g, unit) - np.kron(unit, g.T) for g in matrices])
    assert sum(p.multiplicity**2 for p in image.pieces) == dimension**2 - np.linalg.matrix_rank(equations)
    assert sum(p.dimension * p.multiplicity for p in image.pieces) == dimension
    for piece in (piece for piece in image.pieces if piece.projector is not None):
        projector = floats(piece.projector)
        assert np.allclose(projector @ projector, projector)
        assert np.isclose(np.trace(projector), piece.dimension * piece.multiplicity)
        assert all(np.allclose(g @ projector, projector @ g) for g in matrices)


@pytest.mark.parametrize(("level", "order"), [(2, 24), (4, 12), (8, 60)])
def test_the_finite_images_of_three_spins(level, order):
    assert braid_image(spins(level, 3, 1)).order == order


@pytest.mark.parametrize("level", [3, 5, 6, 7, 9, 10])
def test_the_dense_images_of_three_spins(level):
    image = braid_image(spins(level, 3, 1))
    assert (image.order, image.is_dense) == (oo, True)
    word = re.match("g = (.*) has infinite", image.witness)[1]
    first, second = np.linalg.eigvals(floats(image.space.braid(word).matrix))
    assert np.abs((first / second) ** np.arange(1, 1000) - 1).min() > 1e-7


def test_six_ising_anyons_give_the_clifford_group_of_two_qubits():
    assert braid_image(FusionSpace(Ising(), ["sigma"] * 6, "1")).order == 11520


def test_five_fibonacci_anyons_are_dense():
    assert braid_image(FusionSpace(Fibonacci(), ["tau"] * 5, "tau")).is_dense


def test_an_irreducible_infinite_image_need_not_be_dense():
    """In a product of two models every braid is a tensor product of two gates."""
    pair = Fibonacci() * SU2(5)
    anyon = next(
        a for a in pair if a.dimension == canonical(Fibonacci()["tau"].dimension * SU2(5).anyons[1].dimension)
    )
    image = braid_image(FusionSpace(pair, [anyon] * 3, anyon))
    assert (image.order, [piece[:2] for piece in image.pieces], image.is_dense) == (oo, [(4, 1)], False)


def test_the_generators_restore_the_ordering_of_unlike_anyons():
    space = FusionSpace(double("Q8"), SIGMA, "Delta")
    image = braid_image(space)
    for word, matrix in image.generators.items():
        assert space.braid(word).target == space and space.braid(word).matrix == matrix
    assert image.order == closure_size(
        [floats(space.braid(w).matrix) for w in ("s1^2", "s2^2", "s2 s1^2 s2^-1")]
    )


def test_a_space_of_one_state_has_a_trivial_image():
    image = braid_image(FusionSpace(Ising(), "psi psi", "1"))
    assert (image.order, image.generators, len(image.pieces), image.is_dense) == (1, {}, 1, True)
    assert "order up to phases" in repr(image)
    with pytest.raises(InputError, match="FusionSpace"):
        braid_image(Ising())


def test_the_survey_says_infinite():
    found = survey(Fibonacci())
    assert found.counts() == {(2, oo, oo): 1}
    assert "infinite" in repr(found)


def matrices_for_gap(image):
    names = {"E": lambda n: np.exp(2j * np.pi / n), "Group": lambda *matrices: matrices}
    return list(map(np.array, eval(image.gap().replace("^", "**"), names)))


# With the order of the group of the matrices, phases included.
WITH_PHASES = [
    (FusionSpace(Ising(), "sigma sigma", "1"), 16),
    (FusionSpace(double("Q8"), "Sigma_x Sigma_x Sigma_y", "Sigma_y"), 8),
    (FusionSpace(Ising(), "1 sigma", "sigma"), 1),
    (FusionSpace(double("S3"), "D D D D", "G"), 648),
]


@pytest.mark.parametrize(("space", "order"), WITH_PHASES)
def test_the_text_for_gap_keeps_scalar_generators(space, order):
    assert closure_size(matrices_for_gap(braid_image(space)), up_to_phases=False) == order


@pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")
@pytest.mark.slow
@pytest.mark.parametrize(("space", "order"), WITH_PHASES)
def test_gap_reads_the_generators_and_counts_the_same(space, order):
    image = braid_image(space)
    script = f'G := {image.gap()};; Print(Size(G), " ", Size(G) / Number(Centre(G), g -> g = g[1][1] * g^0));'
    run = subprocess.run(["gap", "-q", "-A"], input=script, capture_output=True, text=True, check=True)
    assert run.stdout.split() == [str(order), str(image.order)]


def test_the_text_for_gap_has_the_values_of_the_matrices():
    image = braid_image(FusionSpace(Ising(), ["sigma"] * 3, "sigma"))
    for ours, theirs in zip(image.generators.values(), matrices_for_gap(image), strict=True):
        assert np.allclose(floats(ours), theirs)


@pytest.mark.parametrize(
    ("model", "anyon"), [(Fibonacci() * Ising(), "tau.sigma"), (SU2(10), "j1")], ids=["product", "spin 1"]
)
def test_an_image_is_shown_infinite_although_its_short_words_give_no_witness(model, anyon):
    image = braid_image(FusionSpace(model, [anyon] * 3, anyon))
    word = re.match(r"g = (.*) has infinite order", image.witness)[1]
    assert image.order == oo
    eigenvalues = np.linalg.eigvals(floats(image.space.braid(word).unitary_matrix))
    powers = (eigenvalues / eigenvalues[0]) ** np.arange(1, 2000)[:, None]
    assert np.abs(powers - 1).max(axis=1).min() > 1e-6


def test_the_pieces_of_a_symmetric_group_follow_from_characters():
    # On four doublets of S3 the braids only permute. With the character (2, 0, -1), Schur and Weyl's duality
    # puts the total doublet twice in the spin 2, once in the spin 1, and not in the spin 0.
    image = braid_image(FusionSpace(double("S3"), "C C C C", "C"))
    assert [piece[:2] for piece in image.pieces] == [(1, 2), (3, 1)]
