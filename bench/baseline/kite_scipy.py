"""Traces of a pulse that a penetrable kite scatters, in vectorised NumPy and SciPy.

Usage: kite_scipy.py SIZE NODES, with JSON on standard input: the problem, and the "frequencies" (damping, period and
count) of a damped Fourier inversion. Prints JSON: the seconds taken, and the scattered field [time][point].

The single-layer system of Qu and Ma (2025) is solved by Kress's rule. Bessel functions are evaluated once for each
pair of nodes, and the geometry once for all frequencies. No error is estimated.
"""
import json
import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # on matrices this small, more threads take twice as long

import numpy as np
from scipy import linalg, special


class Kite:
    def __init__(self, size, count):
        t = 2 * np.pi * np.arange(count) / count
        self.z = size * (np.cos(t) + 0.65 * np.cos(2 * t) - 0.65 + 1.5j * np.sin(t))
        dz = size * (-np.sin(t) - 1.3 * np.sin(2 * t) + 1.5j * np.cos(t))
        ddz = size * (-np.cos(t) - 2.6 * np.cos(2 * t) - 1.5j * np.sin(t))
        self.speed = np.abs(dz)
        self.normal = -1j * dz / self.speed
        self.curvature = (np.conj(dz) * ddz).imag / self.speed**3
        self.step = 2 * np.pi / count
        self.upper = np.triu_indices(count, 1)
        offset = self.z[:, None] - self.z
        self.r = np.abs(offset[self.upper])
        self.along = (offset * np.conj(self.normal)[:, None]).real / (np.abs(offset) + np.eye(count))
        modes = np.arange(count // 2 + 1)
        weights = np.fft.irfft(-2 * np.pi / np.where(modes > 0, modes, np.inf), count)
        logarithm = np.log(4 * np.sin(t / 2) ** 2 + (t == 0))
        self.correction = linalg.circulant(weights - self.step * logarithm) / 2

    def symmetric(self, values, diagonal):
        matrix = np.empty(self.along.shape, complex)
        matrix[self.upper] = matrix.T[self.upper] = values
        np.fill_diagonal(matrix, diagonal)
        return matrix

    def operators(self, kappa):
        """V and K′."""
        x = kappa * self.r
        limit = -np.log(kappa * self.speed / 2) - np.euler_gamma
        single = self.step * self.symmetric(special.kv(0, x), limit) - self.correction * self.symmetric(special.iv(0, x), 1)
        adjoint = self.step * self.symmetric(special.kv(1, x), 0) + self.correction * self.symmetric(special.iv(1, x), 0)
        adjoint *= -kappa * self.along
        np.fill_diagonal(adjoint, -self.step * self.curvature / 2)
        return single * self.speed / (2 * np.pi), adjoint * self.speed / (2 * np.pi)


def traces(problem, size, count):
    damping, period, bands = (problem["frequencies"][name] for name in ("damping", "period", "count"))
    material = problem["boundaries"][0]["condition"]["penetrable"]
    kite, half = Kite(size, count), np.eye(count) / 2
    offset = kite.z - complex(*problem["incident"]["source"])
    reach, along = np.abs(offset), (offset * np.conj(kite.normal)).real / np.abs(offset)
    distances = np.abs(np.array([complex(*point) for point in problem["points"]])[:, None] - kite.z)
    frequencies = damping + 2j * np.pi * np.arange(bands) / period
    fields = np.empty((bands, len(distances)), complex)
    for band, s in enumerate(frequencies):
        (outer, outer_slope), (inner, inner_slope) = kite.operators(s), kite.operators(s / material["speed"])
        matrix = np.block([[inner, -outer], [material["ratio"] * (half + inner_slope), half - outer_slope]])
        right = np.concatenate([special.kv(0, s * reach), -s * along * special.kv(1, s * reach)]) / (2 * np.pi)
        density = linalg.solve(matrix, right, check_finite=False)[count:]
        fields[band] = special.kv(0, s * distances) @ (density * kite.speed) / count
    t = period * np.arange(1024) / 1024
    signal = np.fft.rfft(np.sin(4 * t) * np.exp(-1.6 * (t - 3) ** 2 - damping * t))[:bands] / 512
    signal[0] /= 2
    times = np.linspace(*(problem["times"][name] for name in ("from", "to", "count")))
    return ((np.exp(times[:, None] * frequencies) * signal) @ fields).real


def main():
    problem = json.load(sys.stdin)
    start = time.perf_counter()
    scattered = traces(problem, float(sys.argv[1]), int(sys.argv[2]))
    json.dump({"seconds": time.perf_counter() - start, "scattered": scattered.tolist()}, sys.stdout)


main()
