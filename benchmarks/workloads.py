"""The cases that are timed."""

from mudline.model import Case, Layer, Pipe, Water, Wave

SAND = Layer(
    thickness=25, hydraulic_conductivity=1e-4, youngs_modulus=20e6, poisson_ratio=0.3, porosity=0.45, saturation=0.98
)
GASSY_SAND = Case(
    analysis="pipe",
    water=Water(depth=10, density=1000),
    wave=Wave(height=4, period=8),
    pipe=Pipe(diameter=0.5, cover=0.6),
    layer=[SAND],
)
