import dense
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.filters import hp_filter as theirs

from hplit import HplitWarning, boosted_hp, datasets, hamilton
from hplit.compat import hpfilter

RATE = datasets.us_unemployment()["adjusted"][:100]


@pytest.mark.parametrize(
    "x",
    [
        RATE,
        RATE.rename(None),
        RATE.rename(0),
        RATE.to_frame(),
        RATE.to_numpy(),
        RATE.tolist(),
        RATE.iloc[[5, 5, 1, 9, 40]],
    ],
    ids=["named", "unnamed", "numbered", "frame", "array", "list", "unordered"],
)
def test_compat_is_a_drop_in(x):
    ours, expected = hpfilter(x), theirs.hpfilter(x)
    assert ours._fields == ("cycle", "trend")
    for a, b in zip(ours, expected, strict=True):
        assert (type(a), getattr(a, "name", None)) == (type(b), getattr(b, "name", None))
        assert_allclose(a, b, atol=1e-9)
        a[:] = 0  # writable, as theirs are


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_boosting_stops_where_the_dense_rules_do(seed, gaps):
    y, P = dense.walk(70, seed).cumsum(), dense.second_difference(70)
    y[[10, 11, 40]] = np.nan if gaps else y[[10, 11, 40]]
    seen = ~np.isnan(y)
    n, S = seen.sum(), np.linalg.inv(np.diag(1.0 * seen) + 5000 * P.T @ P)[np.ix_(seen, seen)]
    powers = [np.linalg.matrix_power(np.eye(n) - S, k) for k in range(1, 101)]
    cycles = [power @ y[seen] for power in powers]
    bic = [
        c.var() / cycles[0].var() + np.log(n) * (n - C.trace()) / powers[0].trace()
        for c, C in zip(cycles, powers, strict=True)
    ]

    def rejects(c, lags=4):
        change = np.diff(c)
        X = np.column_stack(
            [
                c[lags:-1],
                np.vander(np.arange(n - 1 - lags), 2),
                *(change[lags - k : -k] for k in range(1, lags + 1)),
            ]
        )
        slopes, (rss,), *_ = np.linalg.lstsq(X, change[lags:])
        return (
            slopes[0] / np.sqrt(rss / (len(X) - X.shape[1]) * np.linalg.inv(X.T @ X)[0, 0])
            <= mackinnoncrit(1, "ct", len(X))[1]
        )

    for stop, met in (("bic", np.diff(bic) > 0), ("adf", np.array([rejects(c) for c in cycles]))):
        if met.any():
            result = boosted_hp(y, 5000, stop=stop)
        else:
            with pytest.warns(HplitWarning, match="did not stop"):
                result = boosted_hp(y, 5000, stop=stop)
        assert result.passes == (met.argmax() + 1 if met.any() else 100)
        assert_allclose(result.cycle[seen], cycles[result.passes - 1], atol=1e-6)


def test_hamilton_takes_h_and_p_from_the_dates_and_skips_gaps():
    y = datasets.us_payrolls()["adjusted"]["1990":"2019"].copy()
    for series in (y, y.mask(y.index == "2005-06")):
        table = pd.DataFrame({lag: series.shift(lag) for lag in (0, *range(24, 36))}).assign(one=1).dropna()
        X = table.drop(columns=0)
        assert_allclose(
            hamilton(series).cycle.dropna(), table[0] - X @ np.linalg.lstsq(X, table[0])[0], atol=1e-5
        )


@pytest.mark.parametrize("method", [hamilton, boosted_hp])
def test_no_standard_errors_is_said(method):
    result = method(datasets.us_gdp())
    for ask in (lambda: result.cycle_se, result.interval):
        with pytest.raises(ValueError, match="has no standard errors"):
            ask()
    assert list(result.to_frame()) == ["observed", "trend", "cycle"] and len(result.plot().axes) == 2
