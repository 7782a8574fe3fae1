"""A membrane stretched over a ball, against the exact solution.

The height u stays above the obstacle, and its Laplacian is zero wherever it does not touch.
"""

import sys

import numpy as np
from scipy import optimize, sparse

import monolcp

n = 127
axis, spacing = np.linspace(-2, 2, n + 2, retstep=True)
radius = np.hypot(*np.meshgrid(axis, axis))
ball = np.where(radius < 1, np.sqrt(np.maximum(1 - radius**2, 0)), -np.inf)

# The exact membrane leaves the ball smoothly at one radius, and is a logarithm from there on.
contact = optimize.brentq(lambda r: r**2 * (1 - np.log(r / 2)) - 1, 0.1, 1)
outside = -(contact**2) / np.sqrt(1 - contact**2) * np.log(np.maximum(radius, contact) / 2)
exact = np.where(radius < contact, ball, outside)

line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
inner = np.s_[1:-1, 1:-1]
edge = exact.copy()
edge[inner] = 0
q = -(edge[:-2, 1:-1] + edge[2:, 1:-1] + edge[1:-1, :-2] + edge[1:-1, 2:])
result = monolcp.solve(sparse.kronsum(line, line), q.ravel(), lower=ball[inner].ravel())
assert result.status == "solved", result.message

membrane = result.x.reshape(n, n)
error = np.abs(membrane - exact[inner]).max()
print(f"{n * n} unknowns; the largest error is {error:.1e}, at a spacing of {spacing:.3f}")
assert error < spacing**2

if len(sys.argv) > 1:
    from matplotlib import pyplot

    figure, (plan, section) = pyplot.subplots(
        1, 2, figsize=(7, 2.8), width_ratios=[2, 3], layout="constrained"
    )
    x = axis[1:-1]
    plan.contourf(x, x, membrane == ball[inner], levels=[0.5, 1.5], colors="C1")
    plan.contour(x, x, membrane, colors="C0", linewidths=0.8)
    plan.set(aspect="equal", title="contours and contact")
    angle = np.linspace(0, np.pi)
    section.fill(np.cos(angle), np.sin(angle), "C1", label="ball")
    section.plot(x, membrane[n // 2], label="LCP")
    section.plot(axis[::8], exact[n // 2 + 1, ::8], "k.", label="exact")
    section.set(aspect="equal", ylim=(0, 1.9), title="section through the centre")
    section.legend()
    figure.savefig(sys.argv[1])
