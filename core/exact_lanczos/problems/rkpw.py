"""Gragg and Harrod's reconstruction of a Jacobi matrix from nodes and weights."""

from typing import Any


def rkpw(nodes: Any, weights: Any, alpha: Any, beta_squared: Any) -> None:
    """Fill alpha and beta_squared, which starts with the total weight. Nodes must be distinct.

    Each node is added by one sweep of plane rotations, written with their squared cosines and
    sines so that no root is taken. Only + - * / are used, on whatever numbers are passed.
    """
    for m in range(len(nodes)):
        node, bulge = nodes[m], weights[m]
        alpha[m], beta_squared[m] = node, 0 * bulge
        sin2 = shift = 0 * bulge
        cos2 = sin2 + 1
        for k in range(m + 1):
            old, sin2_prev, shift_prev = beta_squared[k], sin2, shift
            radius2 = old + bulge
            beta_squared[k] = cos2 * radius2
            if radius2 > 0:
                cos2, sin2 = old / radius2, bulge / radius2
            else:
                cos2, sin2 = radius2 + 1, radius2
            shift = sin2 * (alpha[k] - node) - cos2 * shift_prev
            alpha[k] = alpha[k] - (shift - shift_prev)
            bulge = shift * shift / sin2 if sin2 > 0 else sin2_prev * old
