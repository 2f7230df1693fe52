#!/usr/bin/env bash
# For a job script of your own: sbatch deploy/slurm.sbatch SPEC.toml
# `schedlab submit SPEC.toml` needs none, and also requeues the job at its wall time.
#SBATCH --job-name=schedlab
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@60

# Load your site's modules here. Every node must find the same schedlab.

# With exec, Slurm's SIGTERM reaches the driver, which stores its rows and exits. Submitting again resumes.
exec schedlab run "$@" --address slurm
