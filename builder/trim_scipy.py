"""The part of scipy that the page carries: SLSQP, differential evolution, and what these two run on.

Whatever is added to `_KEPT` may need its notice in notices/1-overview.txt.
"""

from builder.common import BuildError, Files

# Modules, and whole packages. `scipy/__init__` is the package's own file alone.
_KEPT = """
    scipy.libs scipy/__init__ scipy/__config__ scipy/_cyutility scipy/_distributor_init scipy/version
    scipy/_external/array_api_compat/__init__ scipy/_external/array_api_compat/_internal
    scipy/_external/array_api_compat/common scipy/_external/array_api_compat/numpy
    scipy/_external/array_api_extra scipy/_external/packaging_version scipy/_external/_array_api_compat_vendor
    scipy/_lib/__init__ scipy/_lib/_array_api scipy/_lib/_array_api_override scipy/_lib/_ccallback
    scipy/_lib/_ccallback_c scipy/_lib/_docscrape scipy/_lib/_sparse scipy/_lib/_util scipy/_lib/deprecation
    scipy/linalg/_fblas scipy/linalg/_flapack scipy/linalg/_misc scipy/linalg/blas scipy/linalg/lapack
    scipy/optimize/_constraints scipy/optimize/_differentiable_functions
    scipy/optimize/_differentialevolution scipy/optimize/_hessian_update_strategy
    scipy/optimize/_minimize scipy/optimize/_numdiff scipy/optimize/_optimize scipy/optimize/_slsqp_py
    scipy/optimize/_slsqplib
"""
KEPT = frozenset(_KEPT.split())

# Imported by what is kept, but only for other methods. Each gives way to a placeholder.
_UNUSED = """
    linalg/_batched_linalg optimize/_cobyla_py optimize/_cobyqa_py optimize/_group_columns optimize/_lbfgsb_py
    optimize/_linesearch optimize/_tnc optimize/_trustregion_constr optimize/_trustregion_dogleg
    optimize/_trustregion_exact optimize/_trustregion_krylov optimize/_trustregion_ncg sparse/linalg
"""
_PLACEHOLDER = "from scipy._left_out import __getattr__\n"
_WRITTEN = {
    # A class, since some of these names are used in isinstance(). Nothing is an instance of it.
    "_left_out": """
def __getattr__(name):
    if name.startswith("__"):
        raise AttributeError(name)

    def refuse(*_, **__):
        raise NotImplementedError(f"scipy's {name} is left out of the page. See builder/trim_scipy.py.")

    return type(name, (), {"__new__": refuse, "is_left_out": True})
""",
    "_lib/_testutils": "def PytestTester(name): pass",
    "linalg/__init__": "from ._misc import LinAlgError, get_blas_funcs, norm\n" + _PLACEHOLDER,
    "sparse/__init__": "from scipy._lib._sparse import issparse\n" + _PLACEHOLDER,
    "optimize/__init__": """
from ._optimize import OptimizeResult, OptimizeWarning
from ._minimize import minimize
from ._constraints import Bounds, LinearConstraint, NonlinearConstraint
from ._differentialevolution import differential_evolution
""",
    **dict.fromkeys(_UNUSED.split(), _PLACEHOLDER),
}


def _kept_by(path: str) -> set[str]:
    folder, _, file = path.rpartition("/")
    steps = [*folder.split("/"), file.partition(".")[0]]
    return {"/".join(steps[:depth]) for depth in range(1, len(steps) + 1)} & KEPT


def kept(wheel: Files) -> Files:
    """The wheel's files that stay, with those that take the place of others."""
    if gone := KEPT.difference(*map(_kept_by, wheel)):
        raise BuildError(f"scipy no longer has {', '.join(sorted(gone))}. See builder/trim_scipy.py.")
    written = {f"scipy/{name}.py": source.encode() for name, source in _WRITTEN.items()}
    return {path: data for path, data in wheel.items() if _kept_by(path) or ".dist-info/" in path} | written
