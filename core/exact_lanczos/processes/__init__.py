"""Processes that build bases of Krylov subspaces, and the driver that runs them."""
