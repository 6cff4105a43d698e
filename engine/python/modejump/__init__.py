"""Heat and fourth-order parabolic equations at any time level in one jump.

A case is the path of a case file, or a dict with the same keys, in which a NumPy array may stand
for any field, list of numbers or table of points.

>>> result = modejump.run("plate.toml", set={"time.dt": 1e-4})
>>> result.u[-1].max(), result.probes["centre"]
>>> modejump.Simulation("plate.toml").at(step=10**12)
"""

from ._engine import version as __version__
from .commands import check, compare, converge, run
from .errors import InputError, RunError, Warning
from .result import Result, open
from .simulation import Simulation

__all__ = ["InputError", "Result", "RunError", "Simulation", "Warning", "__version__", "check",
           "compare", "converge", "open", "run"]
