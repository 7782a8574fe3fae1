"""An American put by finite differences, against a binomial tree.

Each implicit step of the Black-Scholes equation is an LCP whose lower bound is the payoff.
"""

import sys

import numpy as np
from scipy import sparse

import monolcp

strike, rate, volatility, years = 100.0, 0.05, 0.3, 1.0
nodes, steps = 800, 1000
price = np.linspace(0, 4 * strike, nodes, endpoint=False)  # The put is worthless beyond the last.
payoff = np.maximum(strike - price, 0)

k = np.arange(nodes)
diffusion, drift = (volatility * k) ** 2 / 2, rate * k / 2
generator = sparse.diags_array(
    [(diffusion - drift)[1:], -2 * diffusion - rate, (diffusion + drift)[:-1]], offsets=[-1, 0, 1]
)
solver = monolcp.Solver(sparse.eye_array(nodes) - years / steps * generator, -payoff, lower=payoff)
value = payoff
for _ in range(steps):
    solver.set_q(-value)
    result = solver.solve()
    assert result.status == "solved", result.message
    value = result.x


def binomial_tree(spot: float, levels: int = 2000) -> float:
    up, growth = np.exp(volatility * np.sqrt(years / levels)), np.exp(rate * years / levels)
    chance = (growth - 1 / up) / (up - 1 / up)
    prices = spot * up ** np.arange(-levels, levels + 1, 2)
    worth = np.maximum(strike - prices, 0)
    for _ in range(levels):
        prices = prices[:-1] * up
        held = (chance * worth[1:] + (1 - chance) * worth[:-1]) / growth
        worth = np.maximum(held, strike - prices)
    return float(worth[0])


spots = np.arange(60.0, 161.0, 20.0)
ours, tree = np.interp(spots, price, value), np.array([binomial_tree(spot) for spot in spots])
print("LCP: ", ours.round(3), "\ntree:", tree.round(3))
np.testing.assert_allclose(ours, tree, atol=0.005)

if len(sys.argv) > 1:
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=(6, 3.2), layout="constrained")
    ax.axvspan(0, price[np.argmax(value > payoff)], color="0.92", label="exercise now")
    ax.plot(price, value, label="LCP")
    ax.plot(price, payoff, "--", label="payoff")
    ax.plot(spots, tree, "k.", label="binomial tree")
    ax.set(xlabel="share price", ylabel="value of the put", xlim=(40, 170), ylim=(-2, 60))
    ax.legend()
    figure.savefig(sys.argv[1])
