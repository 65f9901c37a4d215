"""SciPy's BLAS and LAPACK for compiled code, linked by name so that the code can be cached."""

from typing import Any

from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic


def _routine(library: str, name: str, arguments: int) -> Any:
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    binding.add_symbol(f"fesfrc_{name}", address)
    return types.ExternalFunction(f"fesfrc_{name}", types.void(*[types.voidptr] * arguments))


potrf = _routine("lapack", "dpotrf", 5)
trsm = _routine("blas", "dtrsm", 11)
syrk = _routine("blas", "dsyrk", 10)


def _reference(_context: Any, value: Any) -> Any:
    """A pointer to a copy of a number, as Fortran takes its arguments."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return types.voidptr(value), generate


reference: Any = intrinsic(_reference)
