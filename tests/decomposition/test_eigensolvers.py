import numpy as np
import pytest

from oddnodes.decomposition.eigensolvers import (
    complement,
    find_eigenvalues_beyond,
    leading_eigenpair,
    rayleigh_ritz,
)

BULK = np.linspace(-0.99, 0.99, 2000)
NOTHING = np.zeros((len(BULK), 0))


@pytest.mark.parametrize("stray", [1.0001, -1.0001, 50.0])
@pytest.mark.parametrize("seed", range(10))
def test_one_eigenvalue_beyond_the_level_is_found(stray, seed):
    spectrum = np.append(BULK[1:], stray)
    found = find_eigenvalues_beyond(spectrum.__mul__, 1.0, NOTHING, np.random.default_rng(seed))
    assert np.sign(stray) * (found[:, 0] ** 2 @ spectrum) > 1


def test_none_is_found_if_all_are_within_the_level_or_locked():
    spectrum, rng = np.append(BULK[2:], [0.9999, 5.0]), np.random.default_rng(0)
    locked = np.eye(len(BULK), 1, k=1 - len(BULK))
    assert not find_eigenvalues_beyond(spectrum.__mul__, 1.0, locked, rng).size


def test_the_leading_eigenpair_is_by_magnitude():
    spectrum = np.append(BULK, [1.0, -1.001])
    value, vector, _ = leading_eigenpair(spectrum.__mul__, np.ones(len(spectrum)), 1e-9)
    assert value == pytest.approx(-1.001) and abs(vector[-1]) == pytest.approx(1)


def test_the_complement_drops_what_is_dependent():
    rng = np.random.default_rng(0)
    basis, new = np.linalg.qr(rng.standard_normal((50, 5)))[0], rng.standard_normal((50, 1))
    added = complement(basis, np.hstack([basis[:, :1], 0 * new, new, basis[:, :1] + 1e-4 * new]))
    whole = np.hstack([basis, added])
    np.testing.assert_allclose(whole.T @ whole, np.eye(6), atol=1e-13)


def test_refining_an_invariant_block_keeps_it():
    ritz = rayleigh_ritz(lambda block: BULK[:, None] * block, np.eye(len(BULK), 2), depth=3)
    np.testing.assert_allclose(ritz.values, BULK[:2])
