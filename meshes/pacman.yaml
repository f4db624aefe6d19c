# Ovall and Reynolds' second cell, with u = sqrt(r) sin(theta/2), whose gradient is infinite in the corner of the mouth.
# The energy is 1.209536822.
#   lacuna solve meshes/pacman.yaml
mesh: pacman.json
dirichlet: sqrt((sqrt(x^2 + y^2) - x)/2)
