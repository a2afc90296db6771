import dense
import numpy as np
import pytest
from memory import with_peak
from numpy.testing import assert_allclose
from scipy import sparse

from hplit import generalized_hp, hp_filter, second_differences


def banded_covariance(size, rng):
    root = sparse.diags_array([rng.uniform(0.5, 2, size), rng.uniform(-0.4, 0.4, size - 1)], offsets=[0, 1])
    return (root @ root.T).toarray()


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix])
@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("gaps", [False, True])
def test_matches_the_dense_posterior(form, order, gaps):
    rng, Y = np.random.default_rng(order), dense.walk(60, columns=2)
    if gaps:
        Y[[3, 4, 40], [0, 0, 1]] = np.nan
    A = np.kron([[1, 0.5], [0, 1]], np.diff(np.eye(60), order, axis=0))
    noise, signal, x = banded_covariance(120, rng), banded_covariance(len(A), rng) / 50, Y.ravel(order="F")
    H = np.eye(120)[~np.isnan(x)]
    weight = H.T @ np.linalg.solve(H @ noise @ H.T, H)
    covariance = np.linalg.inv(weight + A.T @ np.linalg.solve(signal, A))
    result = generalized_hp(Y, form(noise), form(signal), form(A))
    assert_allclose(result.trend.ravel(order="F"), covariance @ weight @ np.nan_to_num(x))
    assert_allclose(result.trend_se.ravel(order="F") ** 2, np.diag(covariance))


def test_a_stacked_vector_is_split_by_the_size_of_the_signal_covariance():
    Y = dense.walk(20, columns=3)
    assert_allclose(
        generalized_hp(Y.T.ravel(), np.eye(60), np.eye(54) / 9).trend, hp_filter(Y, 9).trend.T.ravel()
    )


@pytest.mark.parametrize("identity", [np.eye, sparse.eye_array])
@pytest.mark.parametrize("lamb", [1e-6, 1e6, 1e12])
def test_stiff_problems_equal_hp(identity, lamb):
    y = dense.walk(400)
    result, hp = generalized_hp(y, identity(400), identity(398) / lamb), hp_filter(y, lamb)
    assert_allclose(result.trend, hp.trend, rtol=1e-8)
    assert_allclose(result.trend_se / result.trend_se[0], hp.trend_se / hp.trend_se[0], rtol=1e-6)


def test_sparse_input_stays_sparse():
    T = 15_000
    Y = dense.walk(T, columns=2)

    def standard_errors():
        shocks = sparse.eye_array(2 * T - 4) / 1600
        return generalized_hp(Y, [[1, 0.5], [0.5, 2]], shocks, second_differences(T, 2)).trend_se

    se, peak = with_peak(standard_errors)
    assert peak < 200e6  # one dense matrix would take 7,200 MB
    assert_allclose(se[:50], generalized_hp(Y[:400], [[1, 0.5], [0.5, 2]], 1 / 1600).trend_se[:50])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.eye(9), 1), "10 × 10"),
        ((1, -1), "signal_cov is not positive definite"),
        ((sparse.csr_array(2 * np.ones((10, 10)) - np.eye(10)), 1), "noise_cov is not positive definite"),
        ((np.triu(np.ones((10, 10))), 1), "not symmetric"),
        ((1, 1, np.ones((2, 10))), "rank 1"),
        ((1, 1, np.eye(9)), "one column for each"),
        ((np.nan, 1), "NaN"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        generalized_hp(dense.walk(10), *arguments)
