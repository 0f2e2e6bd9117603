# snakemake --profile config/profiles/slurm all
# Memory, threads and run time stand in the rules. Only what depends on the site stands here.
executor: slurm
jobs: 32
local-cores: 2 # for the light rules, which stay on the submitting node
retries: 2 # each retry doubles a job's memory and run time
latency-wait: 30 # seconds for a shared file system to show a job's files
slurm-init-seconds-before-status-checks: 10 # most jobs take seconds
# default-resources:
#   slurm_account: my-project
#   slurm_partition: core
