# stablepop run --profile slurm. Add your site's names after it, for example
#   --default-resources slurm_partition=short slurm_account=demography
executor: slurm
jobs: 100
# The most cores that one submission asks for.
cores: 2
# Each new attempt asks for more memory and time.
retries: 2
latency-wait: 30
# Unlike sacct, squeue needs no accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
