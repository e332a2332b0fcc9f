"""The quantities that a soil laboratory reads from a test."""

import numpy as np

from .fabric import lateral_stress
from .loading import SHEAR, driven_strain, kind_of
from .run import Run, centred_average
from .tables import Array, Table, select


def averaged(loading: Table, flat: bool, reach: float) -> Table:
    """All over that much time to either side, so that none lags behind another.

    In simple shear, `q` is the shear stress and `p` the normal stress. `held` is the stress
    that a drained test holds, and that the pore water makes up in an undrained one.
    """
    def mean(values: Array) -> Array:
        return centred_average(loading["time"], values, reach)

    axial = mean((loading["top_stress"] + loading["bottom_stress"]) / 2)
    lateral, sides = mean(loading["side_stress"]), 1 if flat else 2
    q, p, held = ((mean(loading["shear_stress"]), axial, axial) if kind_of(loading) == SHEAR
                  else (axial - lateral, (axial + sides * lateral) / (1 + sides), lateral))
    return {"step": loading["step"], "strain": mean(driven_strain(loading)), "axial": axial,
            "lateral": lateral, "held": held, "q": q, "p": p, "ratio": ratio(q, p),
            "void_ratio": mean(loading["void_ratio"]),
            "volume_change": mean(loading["volume"]) / loading["volume"][0] - 1}


def ratio(stress: Array, divisor: Array) -> Array:
    """NaN while the divisor is next to nothing."""
    return np.asarray(stress / np.where(divisor > np.fmax.reduce(divisor) / 1e4, divisor, np.nan))


def friction_angle(path: Table, kind: str) -> Array:
    """The mobilised one, in degrees: by Mohr and Coulomb, or in simple shear on its planes."""
    if kind == SHEAR:
        return np.asarray(np.degrees(np.arctan(np.abs(path["ratio"]))))
    sine = ratio(np.abs(path["q"]), path["axial"] + path["lateral"])
    return np.asarray(np.degrees(np.arcsin(np.minimum(sine, 1))))


def earth_pressure(run: Run, path: Table) -> Table:
    """The rows of an oedometer's path that have a `k0`, the lateral over the axial stress.

    A sample that is periodic across has no side walls, so its force chains give the lateral stress.
    """
    if np.all(np.isnan(path["lateral"])) and (steps := [each.step for each in run.chains]):
        path = {name: np.interp(steps, path["step"], column) for name, column in path.items()}
        path["lateral"] = np.array([lateral_stress(run, frame) for frame in run.chains])
    k0 = ratio(path["lateral"], path["axial"])
    return select({**path, "k0": k0}, np.isfinite(k0))
