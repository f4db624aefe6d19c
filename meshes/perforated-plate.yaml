# A heated plate with 256 holes, cold on its rim and in its holes. The energy is 8.002229481e-5.
#   lacuna solve meshes/perforated-plate.yaml -output plate.h5
#   lacuna view plate.h5 -plot plate.png -plot_field gradient
mesh: discs-256.csv
source: 1
dirichlet: 0
