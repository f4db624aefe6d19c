# Ovall and Reynolds' first cell, with a solution whose logarithm is singular inside the hole.
#   lacuna solve meshes/punctured-square.yaml
mesh: punctured-square.json
source: -12*x*y
dirichlet: &u exp(x)*cos(y) + log((x - 0.5)^2 + (y - 0.5)^2)/2 + x^3*y + x*y^3
exact: *u
