#!/bin/bash
#SBATCH --job-name=lacuna-scaling
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=64
#SBATCH --exclusive
#SBATCH --time=01:00:00
#
# Strong and weak scaling on 1, 2, 4, ... of the job's nodes. Load the modules that Lacuna was built with, then, from
# the top of the checkout and with the cores of one node for CORES:
#
#     sbatch --nodes=16 --ntasks-per-node=CORES bench/scaling.slurm [options of scaling.py]
#
# Whole nodes are compared, since a rank on a part-filled node has more memory bandwidth.
set -euo pipefail

cores=${SLURM_NTASKS_PER_NODE:?submit this with sbatch and --ntasks-per-node}
ranks=()
for ((nodes = 1; nodes < SLURM_JOB_NUM_NODES; nodes *= 2)); do
  ranks+=($((nodes * cores)))
done
ranks+=($((SLURM_JOB_NUM_NODES * cores)))

# Without a node count of its own, srun would spread a small run over all of the job's nodes.
launcher="srun --nodes={nodes} --ntasks-per-node=$cores --cpu-bind=cores"
scaling=(python3 bench/scaling.py --launcher "$launcher" --ranks-per-node "$cores" --ranks "${ranks[@]}"
  --output "build/measurements/$SLURM_JOB_ID")
"${scaling[@]}" --discs "${STRONG_DISCS:-1000000}" "$@"
"${scaling[@]}" --weak --discs "${WEAK_DISCS:-4096}" "$@"
