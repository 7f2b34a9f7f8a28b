"""Functions of `scipy.linalg`, with its arguments, results and exceptions, and with `threads`.

SciPy itself is not needed. The input is never changed and always checked, so `overwrite_a`, `overwrite_b`,
`check_finite` and `lwork`, which only permit savings, change nothing.
"""

from numpy.linalg import LinAlgError

from ._eig import eig, eigvals
from ._equations import (
    SchurForm,
    Solution,
    solve_continuous_lyapunov,
    solve_discrete_lyapunov,
    solve_discrete_sylvester,
    solve_sylvester,
)
from ._functions import FunctionValue, logm, sqrtm
from ._pencil import SingularPencilWarning
from ._qz import ordqz, qz
from ._riccati import RiccatiSolution, solve_continuous_are, solve_discrete_are
from ._schur import hessenberg, rsf2csf, schur

__all__ = [
    "FunctionValue",
    "LinAlgError",
    "RiccatiSolution",
    "SchurForm",
    "SingularPencilWarning",
    "Solution",
    "eig",
    "eigvals",
    "hessenberg",
    "logm",
    "ordqz",
    "qz",
    "rsf2csf",
    "schur",
    "solve_continuous_are",
    "solve_continuous_lyapunov",
    "solve_discrete_are",
    "solve_discrete_lyapunov",
    "solve_discrete_sylvester",
    "solve_sylvester",
    "sqrtm",
]
