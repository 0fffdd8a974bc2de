"""From a tidy table to findings, and from findings to a page."""
