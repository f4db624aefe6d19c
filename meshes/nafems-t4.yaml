# The NAFEMS T4 benchmark: a plate cooled by convection. At the probe the temperature is 18.25.
#   lacuna solve meshes/nafems-t4.yaml
mesh: nafems-t4.json
diffusion: 52
dirichlet:
  bottom: 100
robin:
  right: 750
  top: 750
ambient: 0
tol: 1e-8
probe: [0.6, 0.2]
