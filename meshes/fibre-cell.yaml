# A square array of fibres. A multipole series gives the effective conductivity 2.415467380.
#   lacuna homogenize meshes/fibre-cell.yaml
mesh: fibre-cell.json
diffusion:
  inclusions: 10
