# Case 2 of ISO 10211: an aluminium profile bridges the insulation of a roof. The standard gives a heat flow of 9.5 W/m.
# The drawing, in millimetres, has only the lines between the materials, so every face is filled and then named.
#   lacuna solve meshes/thermal-bridge.yaml
mesh: thermal-bridge.dxf
scale: 0.001
fill: all
region:
  concrete: [0.2, 0.045]
  wood: [0.007, 0.04]
  insulation: [0.2, 0.02]
  aluminium: [0.2, 0.001]
diffusion:
  concrete: 1.15
  wood: 0.12
  insulation: 0.029
  aluminium: 230
robin:
  top: 1/0.06
  bottom: 1/0.11
ambient:
  bottom: 20
