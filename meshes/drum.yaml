# The modes of a round drum, on one cell. The eigenvalues are squared zeros of Bessel functions: 5.783185963, and
# 14.68197064 twice.
#   lacuna eigen meshes/drum.yaml -mode 2 -plot mode.png
mesh: drum.json
dirichlet: 0
degree: 12
count: 3
