# A re-entrant corner, which -tol grades towards by itself. At the probe u is 1.026791926.
#   lacuna solve meshes/l-shape.yaml
mesh: l-shape.json
dirichlet: x^2
tol: 1e-10
probe: [0.99, 0.99]
