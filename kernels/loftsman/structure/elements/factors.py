"""One factorisation of a symmetric, positive definite matrix, by PARDISO where it is installed, or else by SuperLU."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Callable, Literal

from scipy import sparse
from scipy.sparse.linalg import splu

from loftsman._arrays import Array
from loftsman._memory import available_memory
from loftsman.errors import InputError, LoftsmanError

Solver = Literal["auto", "pardiso", "scipy"]
# The peak of a whole solution of a hull, in bytes for each element, with a margin.
_BYTES_PER_ELEMENT = {"pardiso": 40e3, "scipy": 60e3}
# SuperLU counts its factors' terms in 32 bits.
_MOST_FOR_SCIPY = 100_000
# PARDISO's number for a real, symmetric, positive definite matrix.
_CHOLESKY = 2


def choose_solver(asked: Solver, elements: int) -> Solver:
    """The solver to use. A model of so many elements is refused if it is too large for that solver or the memory."""
    solver: Solver = "pardiso" if asked != "scipy" and _pardiso() else "scipy"
    if asked == "pardiso" and solver != asked:
        raise InputError("pypardiso is not installed", 'Run: pip install pypardiso, or set solver = "scipy"')
    remedy = "Use larger elements, or pypardiso" if solver == "scipy" else "Use larger elements"
    if solver == "scipy" and elements > _MOST_FOR_SCIPY:
        raise InputError(f"about {elements:,} elements are more than the {_MOST_FOR_SCIPY:,} that scipy takes", remedy)
    needed = elements * _BYTES_PER_ELEMENT[solver]
    free = available_memory()
    if needed > free:
        raise InputError(
            f"about {elements:,} elements need {needed / 1e9:.1f} GB, and {free / 1e9:.1f} GB is free", remedy
        )
    return solver


@contextmanager
def factorise(matrix: Any, solver: Solver) -> Iterator[Callable[[Array], Array]]:
    """Factorise the matrix, and give a function that solves for any right-hand sides within the `with` block."""
    if solver == "scipy":
        with _failing_clearly(RuntimeError):
            options = {"SymmetricMode": True}
            factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
        yield factors.solve
        return
    library = _pardiso()
    pardiso = library.PyPardisoSolver(mtype=_CHOLESKY, size_limit_storage=0)
    upper = sparse.triu(matrix, format="csr")
    try:
        with _failing_clearly(library.pardiso_wrapper.PyPardisoError):
            pardiso.factorize(upper)
        yield partial(pardiso.solve, upper)
    finally:
        # MKL's memory is not Python's to collect.
        pardiso.free_memory(everything=True)


def _pardiso() -> Any:
    """The pypardiso module, or None if it cannot be loaded."""
    try:
        import pypardiso
    except (ImportError, OSError):
        return None
    return pypardiso


@contextmanager
def _failing_clearly(kind: type[Exception]) -> Iterator[None]:
    try:
        yield
    except (kind, MemoryError) as error:
        raise LoftsmanError(
            f"the stiffness could not be factorised ({str(error).rstrip('.') or 'no memory'})",
            "Check for a member with no stiffness, or use larger elements",
        ) from error
