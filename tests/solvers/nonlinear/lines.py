"""The method of lines on a rectangle, with mirror points written out: an oracle for the tests."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Array = Any
CELLS = (7, 6)
SIZE = (1.4, 0.9)
DATUM = "0.3 + 0.2*x*y + 0.1*sin(7*t) + 0.2*t^2*y"
SOURCE = "x*cos(3*t) + y*t^2 + 0.5"
TRANSFER = 0.4


def datum(x: Array, y: Array, t: float) -> Array:
    return 0.3 + 0.2 * x * y + 0.1 * np.sin(7 * t) + 0.2 * t**2 * y


@dataclass
class Lines:
    """Arrays have x first. Every wall has DATUM for its value, gradient or ambient."""

    centering: str
    walls: tuple[str, str, str, str]
    fourth_order: bool

    def keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = {
            "domain": {"cells": CELLS, "size": SIZE, "centering": self.centering},
            "equation.reaction": "u - u^3 - 0.5*u*u_x + 0.1*x*u_y^2*cos(t)",
            "source.value": SOURCE, "initial.value": "0.4 + 0.3*sin(3*x + 2*y)"}
        if self.fourth_order:
            keys["equation.polynomial"] = [0.2, 0.1, 0.002]
            keys["equation.laplacian_of"] = "0.05*u^3 + 0.02*x*t"
        else:
            keys |= {"equation.conductivity": 0.1, "equation.density": 2, "equation.loss": 0.2}
        data = {"dirichlet": {"value": DATUM}, "neumann": {"gradient": DATUM}, "periodic": {},
                "robin": {"ambient": DATUM, "transfer": TRANSFER}}
        for face, kind in zip(("x_min", "x_max", "y_min", "y_max"), self.walls):
            keys[f"boundary.{face}"] = {"kind": kind, **data[kind]}
        return keys

    def __post_init__(self) -> None:
        self.h = [size / cells for size, cells in zip(SIZE, CELLS)]
        self.on_nodes = self.centering == "node"
        axes = [(np.arange(n + (self.on_nodes and self.walls[2 * a] != "periodic"))
                 + (0 if self.on_nodes else 0.5)) * self.h[a] for a, n in enumerate(CELLS)]
        self.x, self.y = np.meshgrid(*axes, indexing="ij")
        self.free = np.ones(self.x.shape, bool)
        for face, kind in enumerate(self.walls):
            if kind == "dirichlet" and self.on_nodes:
                np.moveaxis(self.free, face // 2, 0)[-(face % 2)] = False

    def initial(self) -> Array:
        return 0.4 + 0.3 * np.sin(3 * self.x + 2 * self.y)

    def padded(self, u: Array, axis: int, value: Callable[..., Array], gradients: bool) -> Array:
        """With that axis first, and a mirror point at each end."""
        line = np.moveaxis(u, axis, 0).copy()
        h, beta = self.h[axis], TRANSFER / 0.1
        across = self.y[0] if axis == 0 else self.x[:, 0]
        ends = []
        for side, (end, inner) in enumerate([(0, 1), (-1, -2)]):
            kind, at = self.walls[2 * axis + side], side * SIZE[axis]
            g = value(at, across) if axis == 0 else value(across, at)
            if kind == "periodic":
                ends.append(line[-1 - end])
            elif kind == "dirichlet":
                line[end] = g if self.on_nodes else line[end]
                ends.append(2 * g - line[end])
            elif self.on_nodes:
                slope = beta * (g - line[end]) if kind == "robin" else g * gradients
                ends.append(line[inner] + 2 * h * slope)
            else:
                slope = (g - line[end]) / (1 / beta + h / 2) if kind == "robin" else g * gradients
                ends.append(line[end] + h * slope)
        return np.vstack([ends[0], line, ends[1]])

    def laplacian(self, u: Array, value: Callable[..., Array], gradients: bool = True) -> Array:
        return sum(np.moveaxis(np.diff(self.padded(u, a, value, gradients), 2, axis=0), 0, a)
                   / self.h[a] ** 2 for a in (0, 1))

    def linear(self, u: Array, t: float) -> Array:
        delta = self.laplacian(u, lambda x, y: datum(x, y, t))
        rate = 0.1 * delta - 0.2 * u + self.x * np.cos(3 * t) + self.y * t**2 + 0.5
        if self.fourth_order:
            return (rate - 0.002 * self.laplacian(delta, lambda x, y: 0 * x * y)) * self.free
        return rate / 2 * self.free

    def nonlinear(self, u: Array, t: float) -> Array:
        def potential(u: Array, x: Array) -> Array:
            return 0.05 * u**3 + 0.02 * x * t

        lines = [self.padded(u, a, lambda x, y: datum(x, y, t), True) for a in (0, 1)]
        u_x, u_y = (np.moveaxis(line[2:] - line[:-2], 0, a) / (2 * self.h[a])
                    for a, line in enumerate(lines))
        rate = u - u**3 - 0.5 * u * u_x + 0.1 * self.x * u_y**2 * np.cos(t)
        if not self.fourth_order:
            return rate / 2 * self.free
        return self.free * (rate + self.laplacian(
            potential(u, self.x), lambda x, y: potential(datum(x, y, t), x), False))

    def levels(self, theta: float, dt: float, steps: int, damped: int = 0) -> Array:
        u, earlier = self.initial(), 0.0
        zero = 0 * u
        units = np.eye(u.size).reshape(-1, *u.shape)
        matrix = np.array([(self.linear(e, 0) - self.linear(zero, 0)).ravel() for e in units]).T
        for n in range(steps):
            weight = 1 if n < damped else theta
            now = self.nonlinear(u, n * dt)
            terms = 1.5 * now - 0.5 * earlier if weight == 0.5 and n > 0 else now
            right = u + dt * (terms + (1 - weight) * self.linear(u, n * dt)
                              + weight * self.linear(zero, (n + 1) * dt))
            u = np.linalg.solve(np.eye(u.size) - weight * dt * matrix, right.ravel())
            u, earlier = u.reshape(zero.shape), now
        return u

    def runge_kutta(self, end: float, steps: int) -> Array:
        def rate(u: Array, t: float) -> Array:
            return self.linear(u, t) + self.nonlinear(u, t)

        u, h = self.initial(), end / steps
        for t in h * np.arange(steps):
            a = rate(u, t)
            b = rate(u + h / 2 * a, t + h / 2)
            c = rate(u + h / 2 * b, t + h / 2)
            u = u + h / 6 * (a + 2 * b + 2 * c + rate(u + h * c, t + h))
        return u

    def error(self, snapshot: Array, expected: Array) -> float:
        return float(np.abs(snapshot.T - expected)[self.free].max() / np.abs(expected).max())


BOXES = [Lines(centering, walls, fourth_order)
         for centering in ("node", "cell") for fourth_order in (False, True)
         for walls in [("dirichlet", "neumann", "robin", "dirichlet"),
                       ("neumann", "robin", "periodic", "periodic")]]
