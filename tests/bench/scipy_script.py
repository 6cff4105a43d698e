"""What a user would write instead: 20 snapshots on 2048² cells, with their statistics."""

import sys

import h5py
import numpy as np
import scipy.fft

cells, dt, levels = 2048, 1e-3, range(1, 21)
x = np.arange(1, cells) / cells
line = (2 * cells * np.sin(np.pi / 2 * x)) ** 2
log_g = -np.log1p(dt * np.add.outer(line, line))
coefficients = scipy.fft.dstn(1 + np.sin(40 * np.outer(x, x)), 1, workers=2, overwrite_x=True)

field = np.zeros((cells + 1, cells + 1))
work = np.empty_like(log_g)
with h5py.File(sys.argv[1], "w") as result:
    u = result.create_dataset("u", (len(levels), *field.shape), "f8")
    statistics = []
    for index, level in enumerate(levels):
        np.exp(np.multiply(log_g, level, out=work), out=work)
        work *= coefficients
        field[1:-1, 1:-1] = scipy.fft.idstn(work, 1, workers=2, overwrite_x=True)
        u[index] = field
        statistics.append((field.min(), field.max(), field.sum() / cells**2))
    result["u_min"], result["u_max"], result["u_mean"] = np.transpose(statistics)
