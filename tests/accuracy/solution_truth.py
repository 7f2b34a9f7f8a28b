"""Solutions, roots and logarithms of the stored numbers, from eigenvectors in long arithmetic."""

import flint
import numpy as np

BITS = 640


def long(a):
    return flint.acb_mat(np.asarray(a, complex).tolist())


def short(m):
    return np.array([[complex(x) for x in row] for row in m.tolist()])


def adjoint(m):
    return m.conjugate().transpose()


def over(a, b):
    """a⁻¹ b."""
    return a.mid().solve(b.mid(), algorithm="approx").mid()


def from_entries(rows, cols, entry):
    return flint.acb_mat([[entry(i, j) for j in range(cols)] for i in range(rows)])


def diagonalised(m):
    """Values, vectors and their inverse. A change far below the last bits parts multiple eigenvalues."""
    n = m.nrows()
    nudged = from_entries(n, n, lambda i, j: m[i, j] * (1 + (i == j) * (i + 1) * flint.arb(2) ** -150))
    values, vectors = nudged.mid().eig(right=True, algorithm="approx")
    return values, vectors, over(vectors, long(np.eye(n)))


def linear(a, b, c, pivot):
    (left, u, u_inverse), (right, v, v_inverse) = diagonalised(a), diagonalised(b)
    y = u_inverse * c * v
    return (
        u * from_entries(len(left), len(right), lambda i, j: y[i, j] / pivot(left[i], right[j])) * v_inverse
    )


def riccati(a, b, q, r, is_discrete):
    """From the stable eigenvectors of the Hamiltonian, or of the symplectic pair's Cayley transform."""
    n, g = a.nrows(), b * over(r, adjoint(b))
    one, zero = long(np.eye(n)), long(np.zeros((n, n)))

    def whole(*blocks):
        return from_entries(2 * n, 2 * n, lambda i, j: blocks[2 * (i // n) + j // n][i % n, j % n])

    if is_discrete:
        first, second = whole(a, zero, -q, one), whole(one, g, zero, adjoint(a))
        h = over(first + second, first - second)
    else:
        h = whole(a, -g, -q, -adjoint(a))
    # A pole at zero is a multiple eigenvalue, which this parts.
    h += long(np.diag(np.arange(2 * n)) * 2.0**-400)
    values, vectors = h.mid().eig(right=True, algorithm="approx")
    stable = sorted(range(2 * n), key=lambda k: float(values[k].real))[:n]
    u, v = (from_entries(n, n, lambda i, j, top=top: vectors[top + j, stable[i]]) for top in (0, n))
    return over(u, v).transpose()


def function(a, name):
    values, vectors, inverse = diagonalised(a)
    # An eigenvalue that is real but for the long arithmetic's own rounding takes the argument π.
    values = [flint.acb(w.real) if abs(w.imag).mid() < abs(w).mid() * 2.0**-100 else w for w in values]
    images = [getattr(w.mid(), name)() for w in values]
    n = len(values)
    return from_entries(n, n, lambda i, j: vectors[i, j] * images[j]) * inverse


SOLVERS = {
    "sylvester": lambda a, b, c: linear(a, b, c, lambda x, y: x + y),
    "lyapunov": lambda a, q: linear(a, adjoint(a), q, lambda x, y: x + y),
    "stein": lambda a, q: linear(a, adjoint(a), q, lambda x, y: 1 - x * y),
    "care": lambda *operands: riccati(*operands, False),
    "dare": lambda *operands: riccati(*operands, True),
    "sqrtm": lambda a: function(a, "sqrt"),
    "logm": lambda a: function(a, "log"),
}


def true_solution(call, operands):
    with flint.ctx.workprec(BITS):
        return short(SOLVERS[call](*map(long, operands)))
