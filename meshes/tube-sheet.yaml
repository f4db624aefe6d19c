# A steel tube sheet with 512 holes, drawn in millimetres, is heated throughout by induction. Its holes and rim are
# cooled, and u is the rise in temperature. The energy is 2.61803e6.
#   lacuna solve meshes/tube-sheet.yaml
mesh: tube-sheet.dxf
scale: 0.001
diffusion: 45
source: 2e6
dirichlet: 0
