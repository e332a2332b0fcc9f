#!/usr/bin/env bash
# Strong and weak scaling, on one node and then on twice as many each time. Edit the lines below for
# your cluster, and submit from the top of the checkout:  sbatch benchmarks/scaling.sbatch
#
#SBATCH --job-name=peridem-scaling
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=20
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --exclusive
##SBATCH --partition=
##SBATCH --account=
set -euo pipefail

# Load the modules that lmp was built with, and Python 3.9 or newer, here.

strong_grains=${STRONG_GRAINS:-1000}
grains_per_node=${GRAINS_PER_NODE:-100}
steps=${STEPS:-5000}

ranks=()
for ((nodes = 1; nodes < SLURM_JOB_NUM_NODES; nodes *= 2)); do
  ranks+=($((nodes * SLURM_NTASKS_PER_NODE)))
done
ranks+=($((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE)))

scale() {
  python3 "$SLURM_SUBMIT_DIR/benchmarks/scaling.py" "$1" --grains "$2" --steps "$steps" \
    --ranks "${ranks[@]}" --launcher 'srun --ntasks {ranks} --distribution block,Pack' |
    tee "scaling-$1-$SLURM_JOB_ID.csv"
}
scale strong "$strong_grains"
scale weak "$grains_per_node"
