# Conduction across 256 fibres. The flux through the right side, and the energy, is the conductance: 1.831235890.
#   lacuna solve meshes/fibres.yaml
mesh: discs-256.csv
discs: inclusions
diffusion:
  inclusions: 10
dirichlet:
  left: 0
  right: 1
