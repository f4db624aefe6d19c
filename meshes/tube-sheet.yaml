# The steel tube sheet of a heat exchanger with two passes, drawn in millimetres. Water at 90 degrees enters through the
# upper tubes and returns at 60 through the lower ones. Air cools the rim, and the bolt holes are insulated.
#   lacuna solve meshes/tube-sheet.yaml
mesh: tube-sheet.dxf
scale: 0.001
label:
  inlet: y > 0 && x^2 + y^2 < 0.317^2
  outlet: y < 0 && x^2 + y^2 < 0.317^2
diffusion: 45
robin:
  inlet: 3000
  outlet: 3000
  boundary: 10
ambient:
  inlet: 90
  outlet: 60
  boundary: 20
