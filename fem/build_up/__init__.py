"""Pore pressure that builds up over many waves: Ss ∂P/∂t = div(κ grad P) + Ss f, with P at most σ0'."""
