"""Quadratic programs as controllers meet them."""
