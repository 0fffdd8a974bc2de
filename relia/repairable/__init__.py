"""A sequence of failures on machines that are repaired: rates, trend and causes."""
