"""How far a fit could have differed: standard errors and the bootstrap."""
