"""A pile of spheres with friction, of any size."""

import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

from bench.peers.case import Matrix, Vector


def pile(
    width: int, depth: int, layers: int, has_gaps: bool, has_walls: bool = True
) -> tuple[Matrix, Vector, Vector]:
    """J, the masses and q for a step of closely packed spheres in a box, or on a floor."""
    rng = np.random.default_rng(0)
    sites = np.indices((width, depth, layers)).reshape(3, -1).T
    sites = sites[sites.sum(axis=1) % 2 == 0]
    centres = sites / 2**0.5 + rng.normal(0, 0.005, sites.shape)
    below, above = KDTree(centres).query_pairs(1.02, output_type="ndarray").T
    walls = 1 * (sites == 0) - (sites == sites.max(axis=0)) * [1, 1, 0]
    grounded, axis = np.nonzero(walls * [has_walls, has_walls, 1])
    offsets = np.vstack([centres[above] - centres[below], np.eye(3)[axis] * walls[grounded]])
    distances = np.linalg.norm(offsets, axis=1, keepdims=True)
    normal = offsets / distances
    across = np.cross(normal, [0.3, 0.5, 0.8])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    frames = np.stack([normal, across, np.cross(normal, across)], axis=1)

    def side(bodies: Vector, sign: int) -> Matrix:
        own = frames[: len(bodies)]
        blocks = np.dstack([sign * own, -np.cross(own[:, :1] / 2, own)])
        starts = np.minimum(np.arange(len(frames) + 1), len(bodies))
        return sp.bsr_matrix((blocks, bodies, starts), (3 * len(frames), 6 * len(sites))).tocsr()

    J = side(np.r_[above, grounded], 1) + side(below, -1)
    q = J @ np.tile([0, 0, -0.0981, 0, 0, 0], len(sites))
    q[::3] += has_gaps * np.maximum(distances.ravel() - 1, 0)
    return J, np.outer(rng.uniform(0.5, 2, len(sites)), [1, 1, 1, 0.1, 0.1, 0.1]).ravel(), q
