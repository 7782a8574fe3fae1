"""Running simulations, beside MuJoCo's own solver."""
