"""One item's lifetime: data, distributions, fitting, intervals and goodness of fit."""
