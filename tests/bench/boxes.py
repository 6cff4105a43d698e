"""Boxes that are awkward for transforms: Robin walls and odd counts."""

from harness import Solver, ms, np, require_agreement, rough, row, size_name
from timing import race
from transforms import ALL_ALIVE

Cells = tuple[int, ...]
Transfers = tuple[float, float]


def stencil(u: np.ndarray, transfers: Transfers | None) -> np.ndarray:
    """A u on the nodes of a unit box, between Robin walls or else Dirichlet ones."""
    result = np.zeros_like(u)
    for axis, points in enumerate(u.shape):
        cells = points - 1
        line, out = np.moveaxis(u, axis, 0), np.moveaxis(result, axis, 0)
        out[1:-1] -= np.diff(line, 2, axis=0) * cells**2
        for end, inner, transfer in zip((0, -1), (1, -2), transfers or ()):
            out[end] += 2 * cells * (cells * (line[end] - line[inner]) + transfer * line[end])
    return result


def checked_solver(cells: Cells, transfers: Transfers | None = None) -> Solver:
    """A solver whose level 1,000 agrees with the binomial series of (1 + dt A)^-1000."""
    walls = 'all = "dirichlet"' if transfers is None else "\n".join(
        f'{axis}_{side} = {{ kind = "robin", transfer = {transfer} }}'
        for axis in "xyz"[: len(cells)] for side, transfer in zip(("min", "max"), transfers))
    solver = Solver(cells, ALL_ALIVE, rough(len(cells)), walls).set_up()
    term = expected = solver.nodes(0)
    for k in range(1, 30):
        term = stencil(term, transfers) * (-1e-16 * (999 + k) / k)
        expected += term
        if np.abs(term).max() < 1e-14:
            break
    require_agreement("The stencil", solver.nodes(1000), expected, 1e-13)
    return solver


def robin() -> None:
    """Robin walls against Dirichlet ones."""
    kinds = {"Dirichlet": None, "equal": (10.0, 10.0), "unequal": (0.5, 300.0)}
    for cells, most in [((4096,) * 2, 6), ((256,) * 3, 3)]:
        solvers = {name: checked_solver(cells, transfers) for name, transfers in kinds.items()}
        seconds = race({name: (2, solver.at(1000)) for name, solver in solvers.items()})
        usual = seconds.pop("Dirichlet")
        for name, own in seconds.items():
            row(f"{size_name(cells)}: {name} Robin walls over Dirichlet",
                f"{ms(own)} ms, {ms(usual)} ms", own / usual, most=most)


def odd() -> None:
    """Odd counts with small factors against even ones nearby, per point."""
    for rank, count, even in [(2, 1001, 1000), (2, 1215, 1200), (2, 2187, 2160), (2, 3125, 3072),
                              (3, 135, 128), (3, 231, 240)]:
        solvers = {n: checked_solver((n,) * rank) for n in (count, even)}
        seconds = race({n: (2, solver.at(1000)) for n, solver in solvers.items()})
        row(f"{size_name((count,) * rank)} over {size_name((even,) * rank)}, per point",
            f"{ms(seconds[count])} ms, {ms(seconds[even])} ms",
            seconds[count] / seconds[even] * (even / count) ** rank, most=1.5)
