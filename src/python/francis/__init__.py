"""The Schur decomposition, eigenvalues and eigenvectors of dense nonsymmetric matrices.

`schur`, `hessenberg` and `rsf2csf` stand in for those of `scipy.linalg`, and `eig` and `eigvals` for those of
`numpy.linalg`. No function changes its input, and no result depends on the thread count.
"""

from . import _native
from ._eig import EigResult, FullEigResult, eig, eigvals
from ._schur import hessenberg, reorder, rsf2csf, schur

__all__ = ["EigResult", "FullEigResult", "eig", "eigvals", "hessenberg", "reorder", "rsf2csf", "schur"]
__version__: str = _native.version()
