"""Small objects that several tests share."""

# Three layers in series carry the flux 1 / (0.2 / 1 + 0.3 / 6 + 0.5 / 2) = 2.
LAYERS = """\
domain.x = { edges = [0, 0.2, 0.5, 1], cells = [3, 2, 5], ratio = [1, 2, 0.3] }
equation.conductivity = 2
region = [{ name = "skin", box.x = [0, 0.2], conductivity = 1 },
          { name = "core", box.x = [0.2, 0.5], conductivity = 6 }]
boundary.x_min = { kind = "dirichlet", value = 1 }
boundary.x_max = "dirichlet"
"""

# A graded plate with an inlay, a hole, and a slit that is one cell wide.
PLATE = """\
domain.x = { edges = [0, 1, 2], cells = [4, 4], ratio = [1, 3] }
domain.y = { edges = [0, 1], cells = 8 }
equation.conductivity = 1
region = [{ name = "inlay", box = { x = [1, 2], y = [0.5, 1] }, conductivity = 5 },
          { name = "hole", box = { x = [0.25, 0.75], y = [0.25, 0.75] }, surface = "neumann" },
          { box = { x = [1, 2], y = [0.125, 0.25] }, surface = "dirichlet" }]
boundary.all = { kind = "robin", transfer = 2, ambient = "1 + y" }
initial.value = 3
time = { dt = 0.01, steps = [0, 5, 10] }
output.fields = ["u", "flux"]
"""


def centred(centering):
    return f'domain.centering="{centering}"'
