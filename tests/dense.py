"""Slow, obvious calculations that share no code with the library."""

import mpmath
import numpy as np
from scipy.linalg import toeplitz

OMEGA = (np.arange(2**13) + 0.5) * np.pi / 2**13


def walk(T, seed=0, columns=None):
    rng = np.random.default_rng(seed)
    shape = (T,) if columns is None else (T, columns)
    return 50 + (0.3 + rng.normal(size=shape)).cumsum(axis=0) + rng.normal(size=shape)


def second_difference(T):
    return np.diff(np.eye(T), 2, axis=0)


def hp(y, lamb, weights=None):
    """Trend, its standard error and the loss R."""
    seen = ~np.isnan(y)
    w, x, P = seen * (1.0 if weights is None else weights), np.nan_to_num(y), second_difference(len(y))
    M = np.linalg.inv(np.diag(w) + P.T @ (np.broadcast_to(lamb, len(P))[:, None] * P))
    trend = M @ (w * x)
    loss = w @ (x - trend) ** 2 + np.sum(lamb * (P @ trend) ** 2)
    return trend, np.sqrt(loss / (np.count_nonzero(w) - 2) * np.diag(M)), loss


def hp_60_digits(y, lamb):
    """The trend by elimination on the five diagonals of W + λP'P."""
    with mpmath.workdps(60):
        T, lamb, zero = len(y), mpmath.mpf(lamb), mpmath.mpf(0)
        a = [zero + (not np.isnan(v)) for v in y] + [zero] * 2
        x = [mpmath.mpf(float(v)) for v in np.nan_to_num(y)] + [zero] * 2
        b, c = [zero] * (T + 2), [lamb] * (T - 2) + [zero] * 4
        for t in range(T - 2):
            a[t], a[t + 1], a[t + 2] = a[t] + lamb, a[t + 1] + 4 * lamb, a[t + 2] + lamb
            b[t], b[t + 1] = b[t] - 2 * lamb, b[t + 1] - 2 * lamb
        for t in range(T):
            p, q = b[t] / a[t], c[t] / a[t]
            a[t + 1], b[t + 1], a[t + 2] = a[t + 1] - p * b[t], b[t + 1] - p * c[t], a[t + 2] - q * c[t]
            x[t + 1], x[t + 2] = x[t + 1] - p * x[t], x[t + 2] - q * x[t]
        for t in reversed(range(T)):
            x[t] = (x[t] - b[t] * x[t + 1] - c[t] * x[t + 2]) / a[t]
        return np.array(x[:T], dtype=float)


def power(coefficients):
    return np.abs(np.polyval(np.asarray(coefficients)[::-1], np.exp(-1j * OMEGA))) ** 2


def gain(m, n, lamb):
    keep = (2 * np.cos(OMEGA / 2)) ** (2 * n)
    drop = lamb * (2 * np.sin(OMEGA / 2)) ** (2 * m)
    return keep / (keep + drop), drop / (keep + drop)


def krige(y, components):
    """Means and standard errors of independent components, each (unit-root polynomial, spectrum once differenced).

    A component is its stationary differences, summed up, plus a free solution of its difference equation.
    """
    T, seen = len(y), ~np.isnan(y)
    covariances, free = [], []
    for unit, spectrum in components:
        d = len(unit) - 1
        D = toeplitz(np.r_[unit[-1], np.zeros(T - d - 1)], np.r_[unit[::-1], np.zeros(T - d - 1)])
        autocovariances = np.cos(np.outer(np.arange(T - d), OMEGA)) @ spectrum / len(OMEGA)
        inverse = np.linalg.pinv(D)
        covariances.append(inverse @ toeplitz(autocovariances) @ inverse.T)
        free.append(np.linalg.svd(D)[2][T - d :].T)
    X, S = np.hstack(free)[seen], sum(covariances)[np.ix_(seen, seen)]
    bordered = np.block([[S, X], [X.T, np.zeros((X.shape[1],) * 2)]])
    found = []
    for i, C in enumerate(covariances):
        target = np.hstack([C[:, seen], *(basis * (i == j) for j, basis in enumerate(free))])
        weights = np.linalg.solve(bordered, target.T).T
        found.append((weights[:, : seen.sum()] @ y[seen], np.sqrt(np.abs(np.diag(C - weights @ target.T)))))
    return found
