import dense
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from statsmodels.tsa.statespace.structural import UnobservedComponents

from hplit import HplitWarning, datasets, estimate_lambda, hp_arima, hp_filter

EXPONENTS = {"moments": (0, 0), "ml-published": (0, 2), "ml": (0, -2), "reml": (-2, -2)}


def criterion(y, lamb, method):
    seen, P, (a, b) = ~np.isnan(y), dense.second_difference(len(y)), EXPONENTS[method]
    logdet = np.linalg.slogdet(np.diag(1.0 * seen) + lamb * P.T @ P)[1]
    return -logdet - (seen.sum() + a) * np.log(dense.hp(y, lamb)[2]) + (len(y) + b) * np.log(lamb)


def peak(y, method, near):
    bounds = np.log(near) + np.array([-0.5, 0.5])
    return np.exp(
        minimize_scalar(lambda x: -criterion(y, np.exp(x), method), bounds=bounds, options={"xatol": 1e-8}).x
    )


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("method", EXPONENTS)
def test_estimate_curve_interval_and_bands_match_dense(method, gaps):
    y = hp_arima(20).simulate(90, 1)
    if gaps:
        y[[1, 30, 31, 32, 70]] = np.nan
    found, a = estimate_lambda(y, method), np.isfinite(y).sum() + EXPONENTS[method][0]
    assert_allclose(found.lamb, peak(y, method, found.lamb), rtol=1e-5)
    assert_allclose(found.criterion([0.01, 7, 1e5]), [criterion(y, x, method) for x in (0.01, 7, 1e5)])
    _, se, loss = dense.hp(y, found.lamb)
    assert_allclose([found.noise_var, found.signal_var * found.lamb], loss / a)
    drops = [criterion(y, found.lamb, method) - criterion(y, edge, method) for edge in found.interval(0.9)]
    assert_allclose(drops, 2.705543, rtol=1e-6)
    result = hp_filter(y, method)
    assert result.lamb == found.lamb
    assert_allclose(result.trend_se, se * np.sqrt((np.isfinite(y).sum() - 2) / a))


def test_unemployment_example_is_the_dense_maximum():
    annual = datasets.us_unemployment()["adjusted"]["1951":"2002"].to_numpy().reshape(-1, 12).mean(axis=1)
    assert_allclose(estimate_lambda(annual, "moments").lamb, peak(annual, "moments", 30), rtol=1e-5)


def test_reml_is_statsmodels_diffuse_likelihood():
    y = hp_arima(5).simulate(200, 2)
    y[50:53] = np.nan
    fitted = UnobservedComponents(y, "strend", use_exact_diffuse=True).fit(disp=False)
    found = estimate_lambda(y)
    assert_allclose([found.noise_var, found.signal_var], fitted.params, rtol=1e-3)


@pytest.mark.filterwarnings("ignore::hplit.HplitWarning")
@pytest.mark.parametrize("method", EXPONENTS)
def test_boundary_is_declared_exactly_when_the_dense_curve_has_no_peak(method):
    lambs, outcomes = np.geomspace(1e-4, 1e6, 120), set()
    for seed in range(40):
        y = hp_arima(10).simulate(15, seed)
        curve, found = np.array([criterion(y, x, method) for x in lambs]), estimate_lambda(y, method)
        peaks = (curve[1:-1] > curve[2:]) & (curve[1:-1] > curve[:-2])
        assert found.at_boundary == (curve.argmax() in (0, 119) if method == "reml" else not peaks.any())
        assert found.interval().lower <= found.lamb <= found.interval().upper
        outcomes.add(found.at_boundary)
    assert outcomes == {True, False}


def test_both_boundaries_warn_and_leave_the_interval_open():
    with pytest.warns(HplitWarning, match="straight line"):
        rough = estimate_lambda((-1.0) ** np.arange(40))
    with pytest.warns(HplitWarning, match="the series itself"):
        smooth = estimate_lambda(np.sin(np.arange(40) / 5))
    assert (rough.lamb, rough.signal_var, rough.interval().upper) == (np.inf, 0, np.inf)
    assert (smooth.lamb, smooth.noise_var, smooth.interval().lower) == (0, 0, 0)
    assert_allclose(smooth.signal_var, np.mean(np.diff(np.sin(np.arange(40) / 5), 2) ** 2))


def test_a_very_large_lambda_is_found_in_a_long_series():
    low, high = estimate_lambda(hp_arima(1e10).simulate(50_000, 0)).interval(0.999)
    assert 1e9 < low < 1e10 < high < 1e11


def test_each_column_gets_its_own_lambda():
    table = datasets.us_national_accounts()[["gdp", "exports"]]
    assert hp_filter(table, "reml", log=True).lamb == {
        k: estimate_lambda(table[k], log=True).lamb for k in table
    }


def test_a_line_is_refused():
    with pytest.raises(ValueError, match="straight line"):
        estimate_lambda(3 + 0.1 * np.arange(20))
