"""Decisions from a life distribution: replacement, spares and wear."""
