"""The public functions and objects, on top of everything else."""
