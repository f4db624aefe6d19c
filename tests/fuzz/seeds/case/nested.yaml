---
mesh: "a b.json" # c
dirichlet: &d
  left: &g -sin(x)
  right: *g
neumann:
  <<: *d
probe: [[0.5, 1], [2, 3]]
source: |
  x +
  y
log_view:
