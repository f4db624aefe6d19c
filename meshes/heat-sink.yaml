# An aluminium heat sink with 25 fins, drawn in millimetres. A chip 40 mm wide heats its base with 2 W/cm^2, and air at
# 25 degrees cools the rest. The probe is above the middle of the chip.
#   lacuna solve meshes/heat-sink.yaml
mesh: heat-sink.dxf
scale: 0.001
label:
  chip: y < 1e-9 && abs(x - 0.06075) < 0.02
diffusion: 200
neumann:
  chip: 20000
  bottom: 0
robin: 25
ambient: 25
probe: [0.06075, 0]
