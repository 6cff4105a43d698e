"""What a user would write for PFHub 1b: Cox and Matthews' ETDRK4 on cosine transforms.

Takes the end time, and prints the free energy at every multiple of 10 up to it.
"""

import sys

import numpy as np
import scipy.fft

cells, h, mobility, kappa = 200, 0.5, 5, 2
x, y = np.meshgrid(np.arange(cells) + 0.5, np.arange(cells) + 0.5)
line = (2 * np.sin(np.pi / 2 * np.arange(cells) / cells)) ** 2
minus_laplacian = np.add.outer(line, line)
z = -h * mobility * kappa * minus_laplacian**2

# Means over a circle avoid the cancellation at small z (Kassam and Trefethen).
w = z[..., None] + np.exp(1j * np.pi * (np.arange(16) + 0.5) / 16)
exp_w, gain = np.exp(w), -h * mobility * minus_laplacian
whole, half = np.exp(z), np.exp(z / 2)
q, f1, f2, f3 = (gain * terms.mean(-1).real for terms in (
    (np.exp(w / 2) - 1) / w, (exp_w * (4 - 3 * w + w**2) - 4 - w) / w**3,
    2 * (2 + w + exp_w * (w - 2)) / w**3, (exp_w * (4 - w) - 4 - 3 * w - w**2) / w**3))


def potential(modes):
    c = scipy.fft.idctn(modes, workers=2)
    c -= 0.5
    slope = c * c
    slope -= 0.04
    slope *= c
    slope *= 20
    return scipy.fft.dctn(slope, workers=2, overwrite_x=True)


def free_energy(modes):
    c = scipy.fft.idctn(modes)
    steps = sum((np.diff(c, axis=axis) ** 2).sum() for axis in (0, 1))
    return (5 * (c - 0.3) ** 2 * (0.7 - c) ** 2).sum() + kappa / 2 * steps


v = scipy.fft.dctn(0.5 + 0.01 * (
    np.cos(0.105 * x) * np.cos(0.11 * y) + (np.cos(0.13 * x) * np.cos(0.087 * y)) ** 2
    + np.cos(0.025 * x - 0.15 * y) * np.cos(0.07 * x - 0.02 * y)))
for step in range(1, round(float(sys.argv[1]) / h) + 1):
    decayed, n_v = half * v, potential(v)
    a = decayed + q * n_v
    n_a = potential(a)
    n_b = potential(decayed + q * n_a)
    n_c = potential(half * a + q * (2 * n_b - n_v))
    v = whole * v + f1 * n_v + f2 * (n_a + n_b) + f3 * n_c
    if step * h % 10 == 0:
        print(step * h, free_energy(v))
