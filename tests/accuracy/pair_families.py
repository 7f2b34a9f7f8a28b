"""Seeded families of pairs whose eigenvalues need care. Each takes a `Draw`, and yields a and b."""

import numpy as np
import scipy.linalg as la
from families import grades, laplacian, tridiagonal

FAMILIES = []


def family(generator):
    FAMILIES.append(generator)
    return generator


def orders(draw):
    return draw.sizes([6, 16, 40], [24, 100, 180])


def linearised(*coefficients):
    """The first companion form of the sum of x^k coefficients[k]."""
    m, rest = len(coefficients[0]), len(coefficients[0]) * (len(coefficients) - 2)
    a = np.vstack((-np.hstack(coefficients[-2::-1]), np.eye(rest, rest + m)))
    return a, la.block_diag(coefficients[-1], np.eye(rest))


def springs(stiffness):
    return tridiagonal(-stiffness[1:-1], stiffness[:-1] + stiffness[1:], -stiffness[1:-1])


@family
def random(draw):
    for n in orders(draw):
        yield draw.normal(2, n, n)


@family
def rows_and_columns_in_wild_units(draw):
    for n in orders(draw):
        yield draw.normal(2, n, n) * np.outer(*draw.spread(draw.pick(5, 12), 2, n))


@family
def graded_a(draw):
    for n in orders(draw):
        d = grades(n, draw.pick(3, 8))
        yield draw.normal(n, n) * np.outer(d, d), np.eye(n) + 0.3 * draw.normal(n, n) / n**0.5


@family
def graded_b(draw):
    for n in orders(draw):
        d = grades(n, draw.pick(2.5, 6))
        yield np.eye(n) + 0.3 * draw.normal(n, n) / n**0.5, draw.normal(n, n) * np.outer(d, d)


@family
def graded_over_the_identity(draw):
    for n in orders(draw):
        d = grades(n, draw.pick(12, 30))
        e = draw.rng.uniform(0.1, 0.4, n - 1) * np.sqrt(d[1:] * d[:-1])
        yield tridiagonal(e, d, e), np.eye(n)


@family
def graded_against_one_another(draw):
    for n in orders(draw):
        d = grades(n, draw.pick(2, 5))
        for power in 1, 0.5:
            yield draw.normal(n, n) * d[:, None], draw.normal(n, n) * d[::-1, None] ** power


@family
def ill_conditioned_b(draw):
    for n in orders(draw):
        u, v = (la.qr(draw.normal(n, n))[0] for _ in range(2))
        yield draw.normal(n, n), u * grades(n, draw.pick(3, 10)) @ v


@family
def finite_elements_on_a_graded_mesh(draw):
    for n in orders(draw):
        h = grades(n + 1, draw.pick(3, 7)) * draw.rng.uniform(0.5, 1, n + 1)
        yield springs(1 / h), abs(springs(h)) / 6 + np.diag(h[:-1] + h[1:]) / 6


@family
def strings_in_wild_units(draw):
    for n in orders(draw):
        stiffness = springs(draw.spread(1, n + 1))
        mass = abs(stiffness) + np.diag(np.diag(stiffness))
        yield np.array([stiffness, mass]) * np.outer(*draw.spread(draw.pick(5, 14), 2, n))


@family
def lumped_masses(draw):
    for n in orders(draw):
        yield (
            springs(draw.spread(2, n + 1)),
            np.diag(draw.spread(draw.pick(5, 12), n) * (np.arange(n) % 4 != 1)),
        )


@family
def damped_structures(draw):
    for n in orders(draw):
        m = n // 2
        yield linearised(
            1e7 * springs(draw.spread(1, m + 1)),
            10 * springs(draw.spread(2, m + 1)),
            np.diag(draw.spread(1, m)) / 10,
        )


@family
def overdamped_structures(draw):
    for n in orders(draw):
        m = n // 2
        yield linearised(
            springs(draw.spread(1, m + 1)),
            draw.pick(1e2, 1e5) * springs(draw.spread(1, m + 1)),
            np.diag(draw.spread(1, m)),
        )


@family
def matrix_polynomials(draw):
    for n in orders(draw):
        m = max(2, n // 4)
        yield linearised(*(size * draw.normal(m, m) for size in draw.spread(draw.pick(4, 10), 5)))


@family
def companion_pairs(draw):
    for n in draw.sizes([6, 12, 20], [30]):
        yield linearised(*(draw.normal(n + 1) * draw.spread(draw.pick(5, 12), n + 1)).reshape(-1, 1, 1))


@family
def saddle_points(draw):
    for n in orders(draw):
        m, k = n - n // 4, n // 4
        constraints = draw.normal(m, k) * draw.spread(2, k)
        a = np.block([[draw.normal(m, m), constraints], [constraints.T, np.zeros((k, k))]])
        yield a, la.block_diag(abs(springs(draw.spread(1, m + 1))), np.zeros((k, k)))


@family
def circuits(draw):
    """Nodal analysis with resistors, capacitors to earth at some nodes, and coils."""
    for n in orders(draw):
        m, k = n - n // 3, n // 3
        links = np.triu(draw.pattern(m, 3) + np.eye(m, k=1), 1) * draw.spread(3, m, m)
        conductance = laplacian(links + links.T) + np.diag(draw.spread(2, m) / 100)
        coils = np.eye(m, k) - np.eye(m, k, -k)
        storage = np.r_[1e-9 * draw.spread(3, m) * (np.arange(m) % 3 != 0), 1e-6 * draw.spread(2, k)]
        yield -np.block([[conductance, coils], [-coils.T, np.zeros((k, k))]]), np.diag(storage)


@family
def zeros_of_a_plant(draw):
    for n in orders(draw):
        system = draw.normal(n, n) * np.outer(units := draw.spread(draw.pick(2, 5), n), 1 / units)
        system[-2:, -2:] = 0
        yield system, np.diag(np.arange(n) < n - 2).astype(float)


@family
def symplectic_pairs(draw):
    """Those of a discrete regulator."""
    for n in orders(draw):
        m = n // 2
        plant, inputs, outputs = draw.normal(m, m) / m**0.5, draw.normal(m, 2) / 100, 100 * draw.normal(m, 2)
        zero, one = np.zeros((m, m)), np.eye(m)
        yield (
            np.block([[plant, zero], [-outputs @ outputs.T, one]]),
            np.block([[one, inputs @ inputs.T], [zero, plant.T]]),
        )


@family
def weighted_cycles(draw):
    for n in orders(draw):
        yield (
            np.roll(np.diag(draw.spread(draw.pick(1, 3), n)), 1, 0),
            np.diag(draw.spread(draw.pick(1, 3), n)),
        )
