"""What must hold for every filter, on any data."""

import pickle

import dense
import numpy as np
import pandas as pd
import pytest
from filters import AIRLINE, FILTERS, TWO_SIDED
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.fft import dct
from scipy.linalg import toeplitz

import hplit
from hplit import Arima, Bandpass, Lowpass

quick = settings(max_examples=8)
series = st.builds(dense.walk, st.integers(12, 60), st.integers(0, 10**6))
LINEAR = [name for name in FILTERS if name != "hamilton"]


def parts(result):
    return np.array([getattr(result, name) for name in result.components])


@pytest.mark.parametrize("name", FILTERS)
@quick
@given(y=series, scale=st.sampled_from([1e-12, 1e12]))
def test_components_add_up_and_scale(name, y, scale):
    found, defined = parts(FILTERS[name](y)), slice(2 * (name == "hamilton"), None)
    assert_allclose(found.sum(axis=0)[defined], y[defined], rtol=1e-13)
    assert_allclose(parts(FILTERS[name](scale * y)) / scale, found, atol=1e-8)


@pytest.mark.parametrize("name", LINEAR)
@quick
@given(y=series, a=st.floats(-10, 10), slope=st.floats(-10, 10))
def test_linear_and_a_line_passes(name, y, a, slope):
    run, other, line = FILTERS[name], np.cos(y), 7 + slope * np.arange(len(y))
    assert_allclose(parts(run(a * y + other)), a * parts(run(y)) + parts(run(other)), atol=1e-7)
    assert_allclose(run(line).trend[4:], line[4:], atol=1e-8)  # in real time, the first year cannot tell


@pytest.mark.parametrize("name", TWO_SIDED)
@quick
@given(y=series)
def test_time_reversal(name, y):
    assert_allclose(TWO_SIDED[name](y[::-1]).to_frame()[::-1], TWO_SIDED[name](y).to_frame(), atol=1e-8)


@pytest.mark.parametrize("name", [name for name in FILTERS if name != "multivariate"])
@quick
@given(y=series)
def test_columns_are_independent(name, y):
    together = FILTERS[name](np.column_stack([1e6 * np.cos(y), y])).to_frame().xs(1, axis=1, level=1)
    assert_allclose(together, FILTERS[name](y).to_frame(), atol=1e-8)


@given(y=series, log_lamb=st.floats(-3, 6), gaps=st.sets(st.integers(1, 10), max_size=5))
def test_banded_state_space_sparse_and_dense_agree(y, log_lamb, gaps):
    y[list(gaps)], lamb = np.nan, 10**log_lamb
    (trend, se, loss), hp = dense.hp(y, lamb), hplit.hp_filter(y, lamb)
    noise = loss / (np.isfinite(y).sum() - 2)
    for result in (
        hp,
        hplit.decompose(y, Lowpass(lamb=lamb), hp.model),
        hplit.generalized_hp(y, noise, noise / lamb),
    ):
        assert_allclose([result.trend, result.trend_se], [trend, se], rtol=1e-6)


FITTING = {
    "hp, reml": lambda y: hplit.hp_filter(y, "reml"),
    "decompose, fitted": hplit.decompose,
    "modified, fitted": hplit.modified_hp,
    "multivariate, fitted": hplit.multivariate_hp,
    "boosted, bic": hplit.boosted_hp,
    "boosted, adf": lambda y: hplit.boosted_hp(y, stop="adf"),
}
EDGES = {
    "zeros": np.zeros(24),
    "constant": np.full(24, 0.1),
    "line": 0.1 * np.arange(24),
    "parabola": np.arange(24.0) ** 2,
    "pattern": np.tile([1.0, 5, 2, 3], 6),
    "spike": np.eye(24)[11],
    **{f"{T} points": dense.walk(T) for T in (0, 1, 2, 3, 5, 6, 10)},
}


@pytest.mark.filterwarnings("ignore::hplit.HplitWarning")
@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("name", FILTERS | FITTING)
def test_degenerate_series_give_an_answer_or_advice(name, edge):
    y = pd.Series(EDGES[edge], pd.period_range("2000", periods=len(EDGES[edge]), freq="Q"))
    try:
        result = (FILTERS | FITTING)[name](y)
    except ValueError as error:
        assert type(error) is ValueError
        assert any(
            cause in str(error) for cause in ("needs at least", "straight line", "no noise", "seasons")
        )
        return
    assert result.to_frame()[2:].notna().all(axis=None) and result.method in repr(result)
    if edge in ("zeros", "constant"):
        assert_allclose(result.trend[2:], y[2:], atol=1e-12)


@pytest.mark.parametrize("root", [0.999, -0.999, 0.99999])
@pytest.mark.parametrize("where", ["ar", "ma"])
def test_roots_near_the_unit_circle(root, where):
    model = Arima(**{where: [root]}, d=1)
    y, omega = model.simulate(50, 0), (np.arange(2**22) + 0.5) * np.pi / 2**22
    design, result = Lowpass(lamb=100), hplit.decompose(y, Lowpass(lamb=100), model)
    # The cycle's covariances come from a grid fine enough for these roots, and the differences' in closed form.
    spectrum = design.split(omega)[1] * model.spectrum(omega)
    C = toeplitz(dct(spectrum)[:50] / (2 * len(omega)))
    X = toeplitz(
        root ** np.arange(49) / (1 - root**2) if where == "ar" else np.r_[1 + root**2, root, np.zeros(47)]
    )
    D = np.diff(np.eye(50), axis=0)
    assert_allclose(result.cycle, C @ D.T @ np.linalg.solve(X, D @ y), atol=1e-6)
    assert np.isfinite(hplit.modified_hp(y, model, 100).to_frame()).all(axis=None)


@pytest.mark.parametrize("name", FILTERS)
def test_results_survive_pickling(name):
    result = FILTERS[name](hplit.datasets.us_national_accounts().iloc[:30, :2])
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_frame().equals(result.to_frame())
    assert (repr(copy), repr(copy.model)) == (repr(result), repr(result.model))


def test_models_survive_pickling_and_are_immutable():
    gdp = hplit.datasets.us_national_accounts().iloc[:60, :2]
    things = [
        Lowpass(3, 1, period=9),
        Bandpass(6, 32),
        AIRLINE,
        hplit.canonical(AIRLINE),
        hplit.complete_model(AIRLINE, 7),
    ]
    things += [
        hplit.reliability(things[0], Arima()),
        hplit.estimate_lambda(gdp.gdp),
        hplit.fit_smooth_trend(gdp),
    ]
    for thing in things:
        assert pickle.loads(pickle.dumps(thing))._repr_html_() == thing._repr_html_()
        with pytest.raises(AttributeError):
            setattr(thing, next(iter(vars(thing))), 1)
