"""Fourteen families from mechanics, finance, imaging, economics and learning."""

from functools import reduce
from itertools import permutations

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import cdist

from bench.peers.case import Case, Matrix, Vector, lcp
from bench.peers.problems import second_difference


def boxed(M: Matrix, q: Vector, lower: Vector | float = 0.0, upper: float = np.inf) -> Case:
    case = lcp(M, q)
    case.lower, case.upper = np.zeros(len(q)) + lower, np.zeros(len(q)) + upper
    return case


def grid(*axes: Vector) -> list[Vector]:
    return [coordinate.ravel() for coordinate in np.meshgrid(*axes, indexing="ij")]


def on_each_axis(stencil: Matrix, dimension: int) -> list[Matrix]:
    """A stencil for a line, applied along each axis of a square or a cube."""
    identity = sp.identity(stencil.shape[1])
    return [
        sp.csr_matrix(
            reduce(sp.kron, [stencil if k == axis else identity for k in range(dimension)])
        )
        for axis in range(dimension)
    ]


def forward_difference(n: int) -> Matrix:
    return sp.csc_matrix(sp.eye(n - 1, n, 1) - sp.eye(n - 1, n))


def shape_gradients(points: Vector, cells: NDArray[np.intp]) -> list[Matrix]:
    """For each direction, the derivative of linear elements on each cell, times √volume."""
    edges = points[cells[:, 1:]] - points[cells[:, :1]]
    dimension, inverse = points.shape[1], np.linalg.inv(edges)
    weight = np.sqrt(abs(np.linalg.det(edges)) / np.prod(np.arange(1, dimension + 1)))
    slopes = np.dstack([-inverse.sum(axis=2), inverse]) * weight[:, None, None]
    starts = np.arange(0, cells.size + 1, dimension + 1)
    return [
        sp.csr_matrix((slopes[:, k].ravel(), cells.ravel(), starts), (len(cells), len(points)))
        for k in range(dimension)
    ]


def elastic_block(side: int) -> Case:
    """Signorini's problem: a cube of tetrahedra, with its top pushed down on a paraboloid."""
    points = np.column_stack(grid(*[np.linspace(0, 1, side)] * 3))
    corners = np.flatnonzero((points < 1).all(axis=1))
    paths = [np.cumsum([0, *order]) for order in permutations([1, side, side * side])]
    G = shape_gradients(points, np.vstack([corners[:, None] + path for path in paths]))
    du = [[sp.kron(G[k], np.eye(3)[[i]]) for k in range(3)] for i in range(3)]
    strain = sp.vstack([du[i][k] + du[k][i] for i in range(3) for k in range(3)]) / 2
    dilation = du[0][0] + du[1][1] + du[2][2]
    K = sp.csr_matrix((strain.T @ strain + 0.75 * dilation.T @ dilation) / 1.3)  # Poisson's 0.3.
    K.data[abs(K.data) < 1e-14] = 0
    K.eliminate_zeros()
    x, y, z = points.T
    floor = np.where(z == 0, -((x - 0.5) ** 2 + (y - 0.5) ** 2) / 2, -np.inf)
    lower = np.column_stack([np.full((len(z), 2), -np.inf), floor]).ravel()
    moves, push = np.repeat(z < 1, 3), np.outer(z == 1, [0, 0, -0.05]).ravel()
    return boxed(K[moves][:, moves], (K @ push)[moves], lower[moves])


def graded_mesh(n: int) -> Case:
    """A membrane on a disc, meshed at random and ever finer towards the centre."""
    rng, rim = np.random.default_rng(0), int(3 * n**0.5)
    inner = 0.995 * rng.random(n) * np.exp(2j * np.pi * rng.random(n))
    points = np.r_[inner, np.exp(2j * np.pi * np.arange(rim) / rim)].view(float).reshape(-1, 2)
    cells = Delaunay(points).simplices
    area = abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])) / 2
    K = sp.csr_matrix(sum(G.T @ G for G in shape_gradients(points, cells)))
    floor = 0.1 * np.cos(9 * inner.real) * np.cos(7 * inner.imag) - 0.3
    load = np.bincount(cells.ravel(), np.repeat(4 * area / 3, 3)).astype(float)
    return boxed(K[:n, :n], load[:n], floor)


def plate(side: int) -> Case:
    """A loaded plate over a bump: the square of a Laplacian."""
    L = sp.kronsum(second_difference(side), second_difference(side))
    x, y = grid(*[np.linspace(0, 1, side + 2)[1:-1]] * 2)
    bump = -0.05 - ((x - 0.5) ** 2 + (y - 0.4) ** 2) / 2
    return boxed(L @ L, np.full(len(x), 200 / (side + 1) ** 4), bump)


def layered_obstacle(side: int) -> Case:
    """A membrane of 144 patches, whose stiffness spans six decades."""
    patch = 12 * np.arange(side) // side
    softness = 10 ** -np.random.default_rng(0).uniform(-3, 3, (12, 12))[patch][:, patch].ravel()
    D = sp.vstack(on_each_axis(forward_difference(side + 2)[:, 1:-1], 2))
    stiffness = (abs(D) @ np.ones(side**2)) / (abs(D) @ softness)
    return boxed(D.T @ sp.diags(stiffness) @ D, np.full(side**2, side**-2.0), -0.02)


def heston_put(side: int) -> Case:
    """An implicit step for an American put whose variance is random too."""
    axes = np.linspace(0, 400, 2 * side + 2)[1:-1], np.linspace(0, 1, side + 2)[1:-1]
    one, slope, bend = [], [], []
    for axis in axes:
        n, h = len(axis), axis[0]
        one.append(sp.identity(n))
        slope.append((sp.eye(n, k=1) - sp.eye(n, k=-1)) / (2 * h))
        bend.append(-second_difference(n) / h**2)
    price, variance = grid(*axes)
    terms = [
        (variance * price**2 / 2, bend[0], one[1]),
        (-0.24 * variance * price, slope[0], slope[1]),
        (0.08 * variance, one[0], bend[1]),
        (0.05 * price, slope[0], one[1]),
        (0.18 - 2 * variance, one[0], slope[1]),
    ]
    generator = sum(sp.diags(weight) @ sp.kron(a, b) for weight, a, b in terms)
    payoff = np.maximum(100 - price, 0)
    return boxed(1.0005 * sp.identity(len(price)) - generator / 100, -payoff, payoff)


def liquid(side: int) -> Case:
    """The pressure in a tilted tank, where the liquid may leave the walls."""
    x, y, z = grid(*[(np.arange(side) + 0.5) / side] * 3)
    differences = on_each_axis(forward_difference(side), 3)
    flow = np.sin(5 * y), np.cos(4 * x), np.sin(6 * x) - 0.3
    at_faces = np.concatenate([abs(D) @ u / 2 for D, u in zip(differences, flow, strict=True)])
    D = sp.vstack(differences).tocsc()[:, z < 0.45 + 0.3 * x]
    return boxed(D.T @ D, -D.T @ at_faces)


def denoising(side: int) -> Case:
    """The dual of total-variation denoising. Half of M's eigenvalues are 0."""
    y, x = grid(*[np.linspace(-1, 1, side)] * 2)
    image = (x**2 + y**2 < 0.4) + (x > 0.3) / 2 + np.random.default_rng(0).normal(0, 0.2, len(x))
    D = sp.vstack(on_each_axis(forward_difference(side), 2))
    return boxed(D @ D.T, -D @ image, -0.3, 0.3)


def packing_factors(side: int) -> tuple[Matrix, Vector, Vector]:
    """J, the masses and q for a step of about side³ smooth, closely packed spheres in a box."""
    rng, width = np.random.default_rng(0), round(side * 2 ** (1 / 3))
    sites = np.column_stack(grid(*[np.arange(float(width))] * 3))
    sites = sites[sites.sum(axis=1) % 2 == 0]
    centres = sites / 2**0.5 + rng.normal(0, 0.01, sites.shape)
    pairs = KDTree(centres).query_pairs(1.03, output_type="ndarray")
    offsets = centres[pairs[:, 1]] - centres[pairs[:, 0]]
    distances = np.linalg.norm(offsets, axis=1)
    entries = np.hstack([-offsets, offsets]) / distances[:, None]
    columns = (3 * pairs[:, :, None] + np.arange(3)).ravel()
    between = sp.csr_matrix(
        (entries.ravel(), columns, 6 * np.arange(len(pairs) + 1)), (len(pairs), sites.size)
    )
    wall = 1.0 * (sites == 0) - (sites == width - 1) * [1, 1, 0]
    J = sp.vstack([between, sp.diags(wall.ravel()).tocsr()[wall.ravel() != 0]], format="csr")
    q = J @ np.tile([0, 0, -0.0981], len(sites))
    q[: len(pairs)] += np.maximum(distances - 1, 0)
    return J, np.repeat(1 / rng.uniform(0.5, 2, len(sites)), 3), q


def packing(side: int) -> Case:
    J, masses, q = packing_factors(side)
    return boxed(J @ sp.diags(1 / masses) @ J.T, q)


def spatial_market(towns: int) -> Case:
    """Prices in towns, and the flow on six roads out of each."""
    rng = np.random.default_rng(0)
    places = rng.random((towns, 2))
    lengths, ends = (part[:, 1:].ravel() for part in KDTree(places).query(places, 7))
    town = sp.identity(towns, format="csr")
    trade = town[ends] - town[np.arange(len(ends)) // 6]
    M = sp.bmat([[sp.diags(rng.uniform(0.5, 2, towns)), trade.T], [-trade, None]])
    return boxed(M, np.r_[-rng.uniform(0, 20, towns), towns**0.5 * lengths])


def network_game(players: int) -> Case:
    """A quadratic game on a random network: strongly monotone, but mostly skew."""
    rng = np.random.default_rng(0)
    stakes, links = rng.normal(size=4 * players), rng.integers(players, size=(2, 4 * players))
    wins = sp.csr_matrix((stakes, links), (players, players))
    return boxed(wins - wins.T + sp.identity(players) / 5, rng.normal(size=players), 0, 5)


def sparse_regression(n: int) -> Case:
    """Non-negative least squares, with eight random entries in each of n columns."""
    rng = np.random.default_rng(0)
    A = sp.csc_matrix(
        (rng.random(8 * n), rng.integers(2 * n, size=8 * n), 8 * np.arange(n + 1)), (2 * n, n)
    )
    observed = A @ rng.normal(size=n).clip(0) + rng.normal(0, 0.1, 2 * n)
    return boxed(A.T @ A, -A.T @ observed)


def rough_gaps(side: int, seed: int = 0) -> Vector:
    """The gaps to a self-affine surface, half of which are negative."""
    frequency = np.hypot(*np.ix_(*[np.fft.fftfreq(side)] * 2))
    noise = np.fft.fft2(np.random.default_rng(seed).normal(size=(side, side)))
    height = np.fft.ifft2(noise * (frequency + 2 / side) ** -1.8).real.ravel()
    gaps: Vector = (np.median(height) - height) / height.std()
    return gaps


def rough_surface(side: int) -> Case:
    """That surface, pressed on an elastic half-space. M is dense."""
    points = np.column_stack(grid(*[np.arange(float(side))] * 2))
    return boxed(1 / np.maximum(cdist(points, points), 1 / 3.525), rough_gaps(side))


def kernel_machine(n: int) -> Case:
    """The dual of a support-vector machine with a Gaussian kernel and no offset."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n, 5))
    label = np.sign(np.sin(2 * X[:, 0]) + X[:, 1] * X[:, 2] + rng.normal(0, 0.3, n))
    return boxed(
        label[:, None] * np.exp(-cdist(X, X, "sqeuclidean") / 5) * label, -np.ones(n), 0, 10
    )


def regime_switching(n: int) -> Case:
    """When to stop a diffusion that switches between a calm regime and a wild one."""
    state, h = np.linspace(0.1, 5, n // 2, retstep=True)
    D, blocks = forward_difference(n // 2), []
    for drift, noise in ((-0.01, 0.01), (0.02, 0.2)):
        spread = (noise * state / h) ** 2 / 2
        rise, fall = (spread + max(sign * drift, 0) * state / h for sign in (1, -1))
        blocks.append(sp.diags(fall[1:], -1, D.T.shape) @ D - sp.diags(rise[:-1], 0, D.T.shape) @ D)
    switching = sp.kron([[0.15, -0.1], [-0.1, 0.15]], sp.identity(n // 2))
    return boxed(sp.block_diag(blocks) + switching, -np.tile(state**0.5, 2), 25)


# Each family, with its size for a quick run and for a full one.
FAMILIES = [
    (elastic_block, 8, 18),
    (graded_mesh, 3000, 30_000),
    (plate, 40, 100),
    (layered_obstacle, 60, 200),
    (heston_put, 40, 140),
    (liquid, 16, 40),
    (denoising, 50, 180),
    (packing, 7, 14),
    (spatial_market, 500, 5000),
    (network_game, 1000, 8000),
    (sparse_regression, 1000, 4000),
    (rough_surface, 24, 56),
    (kernel_machine, 400, 2000),
    (regime_switching, 2000, 30_000),
]
