# A periodic random composite, with discs that cross the sides of its box.
#   lacuna mesh meshes/random-discs.yaml -plot composite.png -output composite.h5
#   lacuna homogenize meshes/random-discs.yaml
mesh: random
size: 32
fraction: 0.4
gap: 0.1
seed: 1
periodic: [x, y]
discs: inclusions
diffusion:
  inclusions: 10
