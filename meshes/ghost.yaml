# Ovall and Reynolds' third cell, with a solution that has a pole inside one eye.
#   lacuna solve meshes/ghost.yaml -plot ghost.png
mesh: ghost.json
source: -6*x*y - 2
dirichlet: &u (x - 0.25)/((x - 0.25)^2 + (y - 0.7)^2) + x^3*y + y^2
exact: *u
