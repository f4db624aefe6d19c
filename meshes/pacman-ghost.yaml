# Eleven cells with curved edges and holes tile a 4 x 1 rectangle, so a Fourier series gives the energy: 0.2575924784.
#   lacuna solve meshes/pacman-ghost.yaml -plot pacman-ghost.png
mesh: pacman-ghost.json
source: 1
reaction: 1
dirichlet: 0
