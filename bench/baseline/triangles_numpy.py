"""Sound-soft scattering of a plane wave from a triangle mesh, in vectorised NumPy and SciPy.

Reads a problem with one inline mesh from standard input. Prints JSON: the seconds that assembly, solve and evaluation
take when warm, and the scattered field at the points.

The density is constant on each triangle, and the single-layer equation is collocated at the centroids. Far triangles
take the centroid rule. For near ones 1/r is integrated exactly (Wilton and others 1984), and the smooth rest by the
centroid rule. The system is solved by LU and by GMRES, and both times are reported.
"""
import json
import sys
import time

import numpy as np
from scipy import linalg, spatial
from scipy.sparse import linalg as iterative

NEAR = 1.5  # in mean edge lengths: about as many near pairs as Bromwich takes
CHUNK_ROWS = 32  # keeps the temporaries in the cache
REPEATS = 5


def dot(a, b):
    return np.einsum("ij,ij->i", a, b)


def inverse_distance(targets, corners, normals):
    height = np.abs(dot(targets - corners[:, 0], normals))
    total = np.zeros(len(targets))
    for side in range(3):
        start, end = corners[:, side] - targets, corners[:, (side + 1) % 3] - targets
        tangent = (end - start) / np.linalg.norm(end - start, axis=1)[:, None]
        offset = dot(start, np.cross(tangent, normals))
        square = offset**2 + height**2
        for sign, corner in ((-1, start), (1, end)):
            along = dot(corner, tangent)
            angle = np.arctan2(offset * along, square + height * np.sqrt(square + along**2))
            total += sign * (offset * np.arcsinh(along / np.sqrt(square + 1e-300)) - height * angle)
    return total


def assemble(k, corners, centroids, areas, normals):
    count = len(areas)
    matrix = np.empty((count, count), complex)
    # The kernel is symmetric, so half of its values are enough.
    for first in range(0, count, CHUNK_ROWS):
        rows = slice(first, first + CHUNK_ROWS)
        r = spatial.distance.cdist(centroids[rows], centroids[first:])
        np.fill_diagonal(r, 1)
        values = np.exp(1j * k * r) / r
        matrix[rows, first:] = values
        matrix[first:, rows] = values.T
    np.fill_diagonal(matrix, 1j * k)
    reach = NEAR * np.linalg.norm(corners[:, 0] - corners[:, 1], axis=1).mean()
    pairs = spatial.cKDTree(centroids).query_pairs(reach, output_type="ndarray")
    i, j = (np.concatenate([pairs[:, a], pairs[:, 1 - a], np.arange(count)]) for a in (0, 1))
    r = np.linalg.norm(centroids[i] - centroids[j], axis=1)
    plain = np.divide(1, r, out=np.zeros_like(r), where=r > 0)
    matrix[i, j] += inverse_distance(centroids[i], corners[j], normals[j]) / areas[j] - plain
    return matrix


def by_gmres(matrix, right, tolerance):
    diagonal = matrix.diagonal().copy()
    scaled = iterative.LinearOperator(matrix.shape, lambda x: matrix @ (x / diagonal), dtype=complex)
    return iterative.gmres(scaled, right, rtol=tolerance / 20, restart=200)[0] / diagonal


def by_lu(matrix, right, _):
    return linalg.lu_solve(linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False), right, trans=1)


def scatter(problem, corners, solve):
    k = problem["wavenumbers"][0]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1) / 2
    centroids = corners.mean(axis=1)
    matrix = assemble(k, corners, centroids, areas, normals / (2 * areas[:, None]))
    charges = solve(matrix, -np.exp(1j * k * centroids @ problem["incident"]["direction"]), problem["tolerance"])
    r = spatial.distance.cdist(problem["points"], centroids)
    return (np.exp(1j * k * r) / r) @ charges


def main():
    problem = json.load(sys.stdin)
    shape = problem["boundaries"][0]["shape"]
    corners = np.array(shape["vertices"])[shape["triangles"]]
    seconds = {}
    for solve in (by_lu, by_gmres):
        times = []
        for _ in range(1 + REPEATS):
            start = time.perf_counter()
            field = scatter(problem, corners, solve)
            times.append(time.perf_counter() - start)
        seconds[solve.__name__] = float(np.median(times[1:]))
    print(json.dumps({**seconds, "scattered": field.view(float).tolist()}))


main()
