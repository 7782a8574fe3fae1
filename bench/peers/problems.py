"""The problems that the command's generators do not make."""

import gzip
import json
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree

import monolcp
from bench.peers.case import Case, Matrix, Vector, lcp


def second_difference(n: int) -> Matrix:
    return sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n))


def disc_pile(side: int, steps: int) -> Case:
    """Smooth discs of unequal size in a shaken box. Each step has the impulses on a fixed list of
    near contacts as unknowns, and M = JW⁻¹Jᵀ changes as the normals turn."""
    rng = np.random.default_rng(0)
    row, column = np.divmod(np.arange(side * side), side)
    position = np.c_[0.5 + column + row % 2 / 2, 0.5 + row * 0.75**0.5]
    radius, velocity, h = rng.uniform(0.47, 0.5, len(row)), np.zeros(position.size), 0.01
    inverse_mass = sp.diags(np.repeat(radius**-2, 2))
    a, b = KDTree(position).query_pairs(1.01, output_type="ndarray").T
    walls = [
        (row == 0, (0, 1), 0),
        (column == 0, (1, 0), 0),
        (column == side - 1, (-1, 0), -side - 0.5),
    ]

    def jacobian(discs: NDArray[np.intp], normals: Vector) -> Matrix:
        places = (np.repeat(np.arange(len(discs)), 2), (2 * discs[:, None] + [0, 1]).ravel())
        return sp.csr_matrix((normals.ravel(), places), (len(discs), position.size))

    matrices, qs, impulses = [], [], None
    for step in range(-steps, steps):  # The pile settles before the sequence begins.
        offset = position[a] - position[b]
        distance = np.linalg.norm(offset, axis=1)
        normals = offset / distance[:, None]
        blocks, gaps = (
            [jacobian(a, normals) - jacobian(b, normals)],
            [distance - radius[a] - radius[b]],
        )
        for near, normal, place in walls:
            blocks.append(jacobian(np.flatnonzero(near), np.tile(normal, (near.sum(), 1)) + 1e-9))
            gaps.append(position[near] @ normal - place - radius[near])
        J = sp.vstack(blocks)
        velocity += h * np.tile([2 * np.sin(step / 10), -9.8], len(row))
        M, q = sp.csc_matrix(J @ inverse_mass @ J.T), J @ velocity + np.concatenate(gaps) / h
        M.sort_indices()
        impulses = monolcp.solve(M, q, start=impulses).x
        velocity += inverse_mass @ (J.T @ impulses)
        position += h * velocity.reshape(-1, 2)
        if step >= 0:
            matrices.append(M)
            qs.append(q)
    return lcp(matrices, np.array(qs))


def black_scholes(n: int, volatility: float, rate: float = 0.05) -> tuple[Matrix, Matrix, Vector]:
    """The operator in the logarithm of the price, the first difference, and the prices."""
    logarithm, h = np.linspace(-1.5, 1.5, n, retstep=True)
    slope = sp.diags([-0.5 / h, 0.5 / h], [-1, 1], (n, n))
    diffusion = volatility**2 / 2
    return (
        diffusion * second_difference(n) / h**2 - (rate - diffusion) * slope,
        slope,
        np.exp(logarithm),
    )


def american_put(n: int, steps: int) -> Case:
    """Implicit steps over a year; x is the value above the payoff."""
    operator, _, price = black_scholes(n, 0.3)
    payoff = np.maximum(1 - price, 0)
    M = sp.csc_matrix(sp.identity(n) + (operator + 0.05 * sp.identity(n)) / steps)
    premium, qs = np.zeros(n), []
    for _ in range(steps):
        qs.append(M @ payoff - payoff - premium)
        premium = monolcp.solve(M, qs[-1], start=premium).x
    return lcp(M, np.array(qs))


def basket_put(side: int) -> Case:
    """One implicit step of 0.05 years for an American put on two assets with correlation 0.5."""
    first, slope, price = black_scholes(side, 0.3)
    second = black_scholes(side, 0.2)[0]
    identity = sp.identity(side * side)
    operator = sp.kronsum(first, second) - 0.5 * 0.3 * 0.2 * sp.kron(slope, slope) + 0.05 * identity
    payoff = np.maximum(1 - np.add.outer(price, price) / 2, 0).ravel()
    return lcp(identity + 0.05 * operator, 0.05 * operator @ payoff)


def string(n: int) -> Case:
    """A loaded string over a wavy floor. The condition number grows as n²."""
    h = 1 / (n + 1)
    place = np.arange(1, n + 1) * h
    M = second_difference(n)
    return lcp(M, M @ (0.1 * np.sin(25 * place) * np.sin(np.pi * place) - 0.2) + 3 * h * h)


def torsion(side: int) -> Case:
    """Elastic-plastic torsion of a square bar: |stress| ≤ the distance to the edge."""
    h = 1 / (side + 1)
    edge = np.minimum(np.arange(1, side + 1), np.arange(side, 0, -1)) * h
    distance = np.minimum.outer(edge, edge).ravel()
    M = sp.csc_matrix(sp.kronsum(second_difference(side), second_difference(side)))
    return Case([M], np.full((1, side * side), -5 * h * h), -distance, distance)


def jumping_mesh(n: int) -> Case:
    """A membrane over an obstacle, on the triangulation of random points in random order, with
    a stiffness of 1e6 on the dark squares of a chessboard and 1 on the light."""
    points = np.random.default_rng(0).random((n, 2))
    triangles = Delaunay(points).simplices
    a, b = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    is_dark = np.floor(2.5 * (points[a] + points[b])).sum(axis=1) % 2 == 1
    links = sp.csr_matrix((np.where(is_dark, 1e6, 1.0), (a, b)), (n, n))
    links = (links + links.T) / 2
    stiffness = np.asarray(links.sum(axis=1)).ravel()
    inside = (abs(points - 0.5) < 0.48).all(axis=1)
    M = (sp.diags(stiffness) - links).tocsr()[inside][:, inside]
    floor = np.sin(3.2 * points[inside, 0]) * np.sin(3.3 * points[inside, 1]) - 0.3
    return lcp(M, M @ floor + stiffness[inside] / n)


def read_program(path: Path) -> Case:
    """Through HiGHS's reader, which is no part of any solver here."""
    import highspy

    highs = highspy.Highs()
    highs.silent()
    with tempfile.NamedTemporaryFile(suffix=".mps") as plain:
        text = path.read_bytes()
        Path(plain.name).write_bytes(gzip.decompress(text) if path.suffix == ".gz" else text)
        highs.readModel(plain.name)
    model = highs.getModel()
    lp, hessian, n = model.lp_, model.hessian_, model.lp_.num_col_
    A = sp.csc_matrix(
        (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, n)
    )
    half = (
        sp.csc_matrix((hessian.value_, hessian.index_, hessian.start_), (n, n))
        if hessian.dim_
        else sp.csc_matrix((n, n))
    )
    P = sp.csc_matrix(half + sp.tril(half, -1).T)
    A.sort_indices()
    bounds = np.array([lp.row_lower_, lp.row_upper_])
    return Case(
        [P], np.array([lp.col_cost_]), np.array(lp.col_lower_), np.array(lp.col_upper_), A, bounds
    )


def read(path: Path) -> Case:
    if path.suffix not in (".mat", ".json"):
        return read_program(path)
    data = scipy.io.loadmat(path) if path.suffix == ".mat" else json.loads(path.read_text())
    M = data["M"]
    if isinstance(M, dict):
        M = sp.csc_matrix((M["values"], (M["rows"], M["cols"])), M["shape"])
    case = lcp(
        M.astype(float) if sp.issparse(M) else np.array(M, float), np.ravel(data["q"]).astype(float)
    )
    for name, missing in (("lower", -np.inf), ("upper", np.inf)):
        if name in data:
            bound = np.ravel(np.array(data[name], float))
            setattr(case, name, np.where(abs(bound) < 1e20, bound, missing))
    return case
