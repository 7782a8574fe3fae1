"""The forms of monolcp.Friction, its errors, and derivatives with friction."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import monolcp
from monolcp import Factored, Friction

rng = np.random.default_rng(3)
J = rng.normal(size=(12, 16))
M, q = J @ J.T + np.eye(12), np.tile([-4.0, 0, 0], 4) + 2 * rng.normal(size=12)


def test_the_ways_to_list_contacts_agree():
    expected = monolcp.solve(M, q, friction=Friction(0.4))
    assert len(expected.contacts) == 4
    assert "sliding" in pickle.loads(pickle.dumps(expected)).contacts
    for friction in (
        Friction([0.4] * 4),
        Friction(np.full((4, 5), 0.4, order="F")),
        Friction(0.4, [3] * 4),
        Friction(0.4, first=np.array([9, 0, 6, 3], np.int32)),
    ):
        assert_allclose(monolcp.solve(M, q, friction=friction).x, expected.x, atol=1e-7)
        assert monolcp.check(M, q, expected.x, friction=friction)
    assert not monolcp.check(M, q, expected.x, friction=Friction(0.4, law="convex"))
    batch = monolcp.solve_batch(M, [q, q], friction=[Friction(0.4), None])
    assert_allclose(batch[0].x, expected.x, atol=1e-7)
    assert batch[1].contacts.size == 0
    assert_allclose(monolcp.solve_batch(M, [q], friction=Friction(0.4))[0].x, expected.x, atol=1e-7)


def test_contacts_are_last_and_others_keep_their_bounds():
    lower = np.r_[np.full(5, -0.1), np.full(7, -np.inf)]
    friction = Friction([[], [0.0], [0.5, 0.2, 0]], [1, 2, 4])
    x = monolcp.Solver(M, q, lower, friction=friction).solve().x
    assert x[:5].min() == -0.1
    assert x[7] == x[11] == 0
    assert np.hypot(x[9] / 0.5, x[10] / 0.2) <= x[8]


@pytest.mark.parametrize(
    ("friction", "words"),
    [
        (Friction([0.1, -1]), "contact 1 has the coefficient of friction -1"),
        (Friction([0.1, np.nan]), "contact 1 has the coefficient of friction nan"),
        (Friction(0.1, first=[0, 6, 2]), "contacts 0 and 2 overlap"),
        (Friction(0.1, first=[10]), "contact 0 has 3 unknowns from index 10"),
        (Friction(0.1, first=[-1]), "from index -1"),
        (Friction(0.1, [3, 7]), "contact 1 has the dimension 7"),
        (Friction(0.1, 5), "not all in contacts"),
        (Friction([0.1] * 5), "need 15 unknowns"),
        (Friction([0.1] * 2, first=[0]), "first lists 1 contacts"),
        (Friction(np.ones((2, 2)), 4), "3 tangent directions"),
        (Friction(0.1, law="sticky"), "coulomb, convex or box"),
    ],
)
def test_errors(friction, words):
    with pytest.raises(ValueError, match=words):
        monolcp.solve(M, q, friction=friction)


def test_a_contact_takes_no_bounds():
    with pytest.raises(ValueError, match=r"unknown 9 .* belongs to contact 0"):
        monolcp.solve(M, q, upper=1, friction=Friction([0.5]))
    with pytest.raises(TypeError, match="Friction"):
        monolcp.solve(M, q, friction=0.5)


@pytest.mark.parametrize("law", ["coulomb", "convex", "box"])
@pytest.mark.parametrize("mu", [np.array(0.4), rng.uniform(0.2, 0.6, (3, 2))])
def test_derivatives_agree_with_differences(law, mu):
    dJ, dq, dmu = (rng.normal(size=np.shape(part)) for part in (J, q, mu))

    def solve(h):
        friction = Friction(mu + h * dmu, law=law)
        return monolcp.solve(Factored(J + h * dJ, R=1), q + h * dq, friction=friction, tol=1e-13)

    assert "sliding" in solve(0).contacts
    derivative = monolcp.Derivative(Factored(J, R=1), q, solve(0).x, friction=Friction(mu, law=law))
    dx = derivative.forward(M=Factored(dJ), q=dq, mu=dmu)
    assert_allclose(dx, (solve(1e-6).x - solve(-1e-6).x) / 2e-6, atol=1e-5)
    gradient = derivative.reverse(q)
    assert np.shape(gradient.mu) == mu.shape
    assert_allclose(np.sum(gradient.M.J * dJ) + gradient.q @ dq + np.sum(gradient.mu * dmu), q @ dx)
