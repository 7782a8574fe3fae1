"""MuJoCo scenes with contacts, joint limits, dry friction and equalities."""

from collections.abc import Callable

import numpy as np


def world(bodies: str, extra: str = "") -> str:
    return f"""<mujoco><size memory="200M"/><worldbody><geom type="plane" size="9 9 1"/>
    {bodies}</worldbody>{extra}</mujoco>"""


def loose(shape: str, size: str, x: float, y: float, z: float, more: str = "") -> str:
    geom = f'<geom type="{shape}" size="{size}" {more}/>'
    return f'<body pos="{x} {y} {z}"><freejoint/>{geom}</body>'


def pen(half_width: float) -> str:
    return "".join(
        f'<geom type="plane" size="1 1 1" pos="{-half_width * x} {-half_width * y} 0" '
        f'zaxis="{x} {y} 0"/>'
        for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1))
    )


def limb(links: int, joint: str, step: str, name: str = "link") -> str:
    """Capsules in a row, whose hinges turn about y and z by turns."""
    return (
        "".join(
            f'<body name="{name}{k}" pos="{step if k else "0 0 0"}">'
            f'<joint axis="0 {1 - k % 2} {k % 2}" damping="0.02" armature="0.001" {joint}/>'
            f'<geom type="capsule" size="0.02" fromto="0 0 0 {step}"/>'
            for k in range(links)
        )
        + links * "</body>"
    )


def chain() -> str:
    """Twenty links with limits and dry friction, which fall on the floor."""
    links = limb(20, 'range="-30 30" frictionloss="0.02"', "0.1 0 0")
    return world(f'<body pos="0 0 0.4" euler="10 0 0">{links}</body>')


def tower() -> str:
    return world(
        "".join(loose("box", "0.1 0.1 0.1", 0.01 * (k % 3), 0, 0.1 + 0.201 * k) for k in range(8))
    )


def wall() -> str:
    places = [
        (0.21 * (i + row / 2), 0.05 + 0.101 * row) for row in range(7) for i in range(7 - row)
    ]
    return world("".join(loose("box", "0.1 0.06 0.05", x, 0, z) for x, z in places))


def heap() -> str:
    """64 spheres, capsules and boxes, dropped in a pen."""
    rng = np.random.default_rng(0)
    shapes = ("sphere", "0.07"), ("capsule", "0.04 0.04"), ("box", "0.06 0.05 0.04")
    places = 0.17 * (np.indices((4, 4, 4)).reshape(3, -1).T - [1.5, 1.5, -0.5])
    places += rng.uniform(-0.004, 0.004, places.shape)
    return world(pen(0.35) + "".join(loose(*shapes[k % 3], *p) for k, p in enumerate(places)))


def walker() -> str:
    """A body on four jointed legs, which gives way."""
    legs = "".join(
        f'<body pos="{0.2 * x} {0.1 * y} 0" euler="0 20 {np.degrees(np.arctan2(y, x))}">'
        + limb(3, 'range="-40 40" frictionloss="0.1"', "0.12 0 0", f"leg{x}{y}")
        + "</body>"
        for x in (-1, 1)
        for y in (-1, 1)
    )
    trunk = '<freejoint/><geom type="box" size="0.15 0.07 0.03"/>'
    return world(f'<body pos="0 0 0.2" euler="5 3 0">{trunk}{legs}</body>')


def bridge() -> str:
    """Twelve planks that equalities join and hang up, with four boxes on them."""
    planks = "".join(
        f'<body name="p{k}" pos="{0.2 * k} 0 1"><freejoint/>'
        '<geom type="box" size="0.09 0.3 0.01"/></body>'
        for k in range(12)
    )
    pins = [(k, f'body2="p{k + 1}"', 0.1) for k in range(11)] + [(0, "", -0.1), (11, "", 0.1)]
    joins = "".join(
        f'<connect body1="p{k}" {other} anchor="{x} {y} 0"/>'
        for k, other, x in pins
        for y in (-0.3, 0.3)
    )
    load = "".join(loose("box", "0.05 0.05 0.05", 0.2 + 0.6 * k, 0.05, 1.07) for k in range(4))
    return world(planks + load, f"<equality>{joins}</equality>")


def scatter() -> str:
    """Forty separate things that land on the floor, some with torsional and rolling friction."""
    shapes = ("box", "0.06 0.05 0.04"), ("sphere", "0.05"), ("cylinder", "0.05 0.03")
    return world(
        "".join(
            loose(
                *shapes[k % 3],
                0.5 * (k % 8),
                0.5 * (k // 8),
                0.1 + 0.002 * k,
                f'euler="{7 * k} {11 * k} 0" condim="{(3, 6, 4, 3)[k % 4]}"',
            )
            for k in range(40)
        )
    )


SCENES: list[Callable[[], str]] = [chain, walker, tower, bridge, scatter, wall, heap]
