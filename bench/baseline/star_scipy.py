"""Sound-soft scattering of a plane wave from r = 1 + 0.5 cos 5t, in vectorised NumPy and SciPy.

Usage: star_scipy.py star.json NODES. Prints JSON: the seconds taken, and the scattered field on the grid.

The combined-field equation is solved by Kress's rule, with the fast real Bessel functions. Points inside the star are
skipped, and a point near it sums over a density refined by up to 64 times. No error is estimated.
"""
import json
import sys
import time

import numpy as np
from scipy import linalg, signal, spatial, special

CLEARANCE = 4  # spacings from which the plain rule gives ten digits
FINEST_LEVEL = 6
CHUNK_ENTRIES = 2**15  # keeps the temporaries in the cache


def star(count):
    t = 2 * np.pi * np.arange(count) / count
    r, slope, bend = 1 + 0.5 * np.cos(5 * t), -2.5 * np.sin(5 * t), -12.5 * np.cos(5 * t)
    turn = np.exp(1j * t)
    return r * turn, (slope + 1j * r) * turn, (bend - r + 2j * slope) * turn


def solve_density(k, direction, count):
    z, dz, ddz = star(count)
    speed = np.abs(dz)
    offset = z[:, None] - z
    r = np.abs(offset)
    np.fill_diagonal(r, 1)
    along = k * (offset.real * dz.imag - offset.imag * dz.real) / r
    regular = along * special.j1(k * r) - 1j * k * speed * special.j0(k * r)
    singular = along * special.y1(k * r) - 1j * k * speed * special.y0(k * r)
    on_log = -regular / (4 * np.pi)
    with np.errstate(divide="ignore"):
        logarithm = np.log(4 * np.sin(np.pi * np.arange(count) / count) ** 2)
    logarithm[0] = 0
    smooth = 0.25j * (regular + 1j * singular) - on_log * linalg.circulant(logarithm)
    single = 0.25j - (np.euler_gamma + np.log(k * speed / 2)) / (2 * np.pi)
    np.fill_diagonal(on_log, 1j * k * speed / (4 * np.pi))
    np.fill_diagonal(smooth, -(np.conj(dz) * ddz).imag / (4 * np.pi * speed**2) - 1j * k * speed * single)
    modes = np.arange(count // 2 + 1)
    weights = np.fft.irfft(-2 * np.pi / np.where(modes > 0, modes, np.inf), count)
    matrix = linalg.circulant(weights) * on_log + 2 * np.pi / count * smooth + np.eye(count) / 2
    return linalg.solve(matrix, -np.exp(1j * k * (direction[0] * z.real + direction[1] * z.imag)))


def potential(k, density, points):
    z, dz, _ = star(len(density))
    dipoles = 0.5j * np.pi * k / len(density) * density
    dipoles, monopoles = (np.column_stack([own.real, own.imag]) for own in (dipoles, -1j * np.abs(dz) * dipoles))
    values = np.empty(len(points), complex)
    rows = max(1, CHUNK_ENTRIES // len(density))
    for first in range(0, len(points), rows):
        x = points.real[first : first + rows, None] - z.real
        y = points.imag[first : first + rows, None] - z.imag
        r = np.sqrt(x * x + y * y)
        along = (x * dz.imag - y * dz.real) / r
        r *= k
        regular = (along * special.j1(r)) @ dipoles + special.j0(r) @ monopoles
        singular = (along * special.y1(r)) @ dipoles + special.y0(r) @ monopoles
        values[first : first + rows] = (regular + 1j * singular) @ [1, 1j]
    return values


def scatter(problem, count):
    k, grid = problem["wavenumbers"][0], problem["grid"]
    density = solve_density(k, problem["incident"]["direction"], count)
    x, y = (np.linspace(grid["min"][axis], grid["max"][axis], grid["size"][axis]) for axis in (0, 1))
    points = (x + 1j * y[:, None]).ravel()
    outside = np.abs(points) > 1 + 0.5 * np.cos(5 * np.angle(points))
    z, dz, _ = star(count << FINEST_LEVEL)
    spacings = 2 * np.pi * np.abs(dz) / count
    tree = spatial.cKDTree(np.column_stack([z.real, z.imag]))
    reach = CLEARANCE * spacings.max()
    distances, feet = tree.query(np.column_stack([points.real, points.imag]), distance_upper_bound=reach)
    levels = np.ceil(np.log2(np.maximum(1, CLEARANCE * spacings[feet % len(z)] / distances)))
    field = np.full(len(points), np.nan + 0j)
    for level in range(FINEST_LEVEL + 1):
        own = outside & (np.minimum(levels, FINEST_LEVEL) == level)
        field[own] = potential(k, signal.resample(density, count << level), points[own])
    return field, outside & (levels <= FINEST_LEVEL)


def main():
    with open(sys.argv[1]) as file:
        problem = json.load(file)
    start = time.perf_counter()
    field, resolved = scatter(problem, int(sys.argv[2]))
    seconds = time.perf_counter() - start
    values = [[own.real, own.imag] if sure else [None, None] for own, sure in zip(field, resolved)]
    json.dump({"seconds": seconds, "scattered": values}, sys.stdout)


main()
