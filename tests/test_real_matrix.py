import numpy as np
import pytest
from flint import acb, acb_mat, ctx
from scipy.stats import unitary_group

from q8double.circuits.gates import H
from q8double.exact.real_matrix import RealMatrix, distance_bound
from q8double.exact.scaled import Scaled


@pytest.mark.parametrize("angle", ["1e-40", "0.001", "1", "3"])
def test_the_bound_on_a_rotation_is_above_its_distance_and_near_it(angle):
    with ctx.workprec(300):
        gate = RealMatrix.of(Scaled.plain(H)).balls()
        turned = gate * acb_mat([[1, 0], [0, acb(0, angle).exp()]]) * acb(0, 2).exp()
        bound = distance_bound(turned, gate)
    assert 1 <= float(bound) / (2 * np.sin(float(angle) / 4)) < 1.002


@pytest.mark.parametrize("seed", range(5))
def test_the_bound_is_above_the_least_norm_of_isometries(seed):
    found, wanted = unitary_group.rvs(5, size=2, random_state=seed)[:, :, :3]
    least = min(np.linalg.norm(found - np.exp(1j * t) * wanted, 2) for t in np.linspace(0, 2 * np.pi, 2000))
    assert least - 0.01 <= distance_bound(acb_mat(found.tolist()), acb_mat(wanted.tolist())) <= 2
