"""Systems of parts: block diagrams and Markov models."""
