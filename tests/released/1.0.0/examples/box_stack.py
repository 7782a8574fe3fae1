"""Boxes dropped into a stack, stepped in time with warm starts.

In each step, the contact impulses are the x of an LCP, and y is the gap that would be left
under each box, per unit of time. Impacts are inelastic.
"""

import sys

import numpy as np

import monolcp

mass = np.array([4.0, 1.0, 3.0, 0.5, 2.0])
count, side, gravity, dt = len(mass), 0.2, 9.81, 1e-3
height = 0.3 + 0.45 * np.arange(count)  # of each box's underside
velocity = np.zeros(count)

# The gaps are J @ height - thickness: the first is to the floor, the others to the box below.
J = np.eye(count) - np.eye(count, k=-1)
thickness = np.r_[0, np.full(count - 1, side)]
solver = monolcp.Solver(J / mass @ J.T, np.zeros(count))

heights = []
for _ in range(800):
    velocity -= gravity * dt
    solver.set_q((J @ height - thickness) / dt + J @ velocity)
    result = solver.solve()
    assert result.status == "solved", result.message
    velocity += J.T @ result.x / mass
    height = height + dt * velocity
    heights.append(height)

# At rest, each contact carries the weight of everything above it.
force, weight_above = result.x / dt, gravity * np.cumsum(mass[::-1])[::-1]
print("contact forces:", force.round(3), "\nweight above:  ", weight_above.round(3))
np.testing.assert_allclose(force, weight_above, rtol=1e-6)
np.testing.assert_allclose(height, side * np.arange(count), atol=1e-9)

if len(sys.argv) > 1:
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=(6, 3.2), layout="constrained")
    time = dt * np.arange(1, len(heights) + 1)
    for path, kilograms in zip(np.transpose(heights), mass, strict=True):
        ax.fill_between(time, path, path + side, alpha=0.8, label=f"{kilograms:g} kg")
    ax.set(xlabel="time (s)", ylabel="height (m)", xlim=(0, time[-1]), ylim=(0, None))
    ax.legend(reverse=True)
    figure.savefig(sys.argv[1])
