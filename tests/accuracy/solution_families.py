"""Equations, roots and logarithms from practice whose data determine far more than their norms suggest.

Each family yields a call and its real operands. All its parameters are drawn.
"""

import numpy as np
import scipy.linalg as la
import scipy.signal


def chain(rng, n):
    """Transport with a drift, which can be all but one way."""
    forward, back = rng.uniform(0.8, 1.9, n - 1), 10 ** -rng.uniform(0, 20) * rng.uniform(0.02, 0.1, n - 1)
    return np.diag(forward, -1) + np.diag(back, 1) - np.diag(rng.uniform(2, 2.5, n))


def leslie(rng, n):
    """A dying population whose fertility falls steeply with age."""
    a = np.diag(rng.uniform(0.2, 0.95, n - 1), -1)
    a[0] = rng.uniform(0.05, 0.3) * 10 ** (-rng.uniform(0.5, 3) * np.arange(n))
    return a


def realised(numerator, denominator):
    return scipy.signal.tf2ss(np.trim_zeros(np.ravel(numerator), "f"), denominator)[:3]


def analogue(rng, n, decades):
    """A companion form with its poles near one frequency."""
    poles = -(10 ** rng.uniform(-decades, decades)) * rng.uniform(0.3, 3, n)
    return la.companion(np.poly(poles))


def chains(rng):
    n = rng.integers(6, 15)
    a, one = chain(rng, n), np.eye(n)
    yield "lyapunov", a, -one
    yield "sylvester", a, chain(rng, 5).T, rng.normal(size=(n, 5))
    yield "stein", one + a / 3, one
    yield "care", a[:7, :7], one[:7, :1], one[:7, :7], np.eye(1)
    yield "sqrtm", -a
    yield "logm", -a


def populations(rng):
    n = rng.integers(6, 15)
    a, one = leslie(rng, n), np.eye(n)
    yield "stein", a, one
    yield "lyapunov", a - one, -one
    yield "dare", a[:8, :8], one[: min(n, 8), 5:6], one[:8, :8], np.eye(1)
    yield "logm", a + one


def filters(rng):
    n = rng.integers(4, 10)
    a, b, c = realised(*scipy.signal.ellip(n, 1, rng.uniform(40, 80), rng.uniform(0.06, 0.3)))
    yield "stein", a, b @ b.T
    yield "dare", a, b, c.T @ c, np.eye(1) * 10 ** rng.uniform(-2, 2)
    yield "logm", a


def sampled_plants(rng):
    """One pole may be unstable."""
    n = rng.integers(3, 6)
    poles = np.append(-rng.uniform(0.5, 2, n - 1), rng.uniform(-1, 1))
    a, b, c = realised([1], np.poly(np.exp(poles * 10 ** rng.uniform(-2.3, -1))))
    yield "dare", a, b, c.T @ c * 10 ** rng.uniform(-20, 0), np.eye(1)


def companions(rng):
    n, m = rng.integers(2, 7, 2)
    a = analogue(rng, n, 3)
    yield "sylvester", a, analogue(rng, m, 3), rng.normal(size=(n, m))
    yield "sylvester", a, -analogue(rng, m, 3), rng.normal(size=(n, m))
    yield "lyapunov", a, -np.eye(n)
    yield "care", a * rng.choice([-1, 1]), np.eye(n, 1), np.eye(n), np.eye(1)
    yield "sqrtm", -a
    yield "logm", a


def cheap_inputs(rng):
    n = rng.integers(1, 4)
    b = rng.normal(size=(n, n + rng.integers(1, 3)))
    cost = np.diag(rng.uniform(1, 9, b.shape[1])) * 10 ** -rng.uniform(8, 36)
    yield "dare", rng.normal(size=(n, n)), b, np.eye(n), cost


def high_gains(rng):
    """One input for many unstable modes."""
    n = rng.integers(5, 11)
    yield rng.choice(["care", "dare"]), rng.normal(size=(n, n)), rng.normal(size=(n, 1)), np.eye(n), np.eye(1)


def poses(rng):
    """A rigid motion far from the origin."""
    skew = np.cross(np.eye(3), la.orth(rng.normal(size=(3, 1))).ravel() * rng.uniform(0.1, 3.1))
    a = np.block([[la.expm(skew), rng.normal(size=(3, 1)) * 10 ** rng.uniform(0, 9)], [np.eye(1, 4, 3)]])
    yield "sqrtm", a
    yield "logm", a


def graded(rng):
    """Covariances of variables in mixed units, and kinetics with rates far apart."""
    n = rng.integers(3, 9)
    samples = rng.normal(size=(n, 3 * n)) * 10 ** rng.uniform(-3, 3, (n, 1))
    rates = 10 ** rng.uniform(-3, 5, (n, n)) * (rng.random((n, n)) < 0.4)
    kinetics = np.diag(rates.sum(0) + 10 ** rng.uniform(-3, 0, n)) - rates
    for a in samples @ samples.T, kinetics:
        yield "sqrtm", a
        yield "logm", a
        yield "lyapunov", a, np.eye(n)


def extreme_regulators(rng):
    """More cheap inputs than outputs, and a plant that is far from stable."""
    n = rng.integers(3, 6)
    a, b, c = rng.normal(size=(n, n)), rng.normal(size=(n, 3)), rng.normal(size=(2, n))
    yield "dare", a, b, c.T @ c, np.eye(3) * 10 ** -rng.uniform(12, 22)
    yield "dare", a[:3, :3] * rng.uniform(10, 60), b[:3, :1], np.eye(3), np.eye(1)


def markov_chains(rng):
    """Transition matrices over a long time, with transient states."""
    n = rng.integers(3, 9)
    rates = rng.uniform(0.1, 1, (n, n)) * (rng.random((n, n)) < 2 / n)
    yield "sqrtm", la.expm((rates - np.diag(rates.sum(1))) * rng.uniform(5, 60))


def dense(rng):
    n = rng.integers(2, 9)
    a = rng.normal(size=(n, n))
    yield "sylvester", a, rng.normal(size=(3, 3)), rng.normal(size=(n, 3))
    yield "stein", a, np.eye(n)
    yield "care", a, rng.normal(size=(n, 2)), np.eye(n), np.eye(2)
    yield "sqrtm", a
    yield "logm", a


FAMILIES = [
    chains,
    populations,
    filters,
    sampled_plants,
    companions,
    cheap_inputs,
    high_gains,
    extreme_regulators,
    markov_chains,
    poses,
    graded,
    dense,
]
