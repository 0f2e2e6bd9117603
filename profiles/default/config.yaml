# Snakemake applies this profile to every run of the workflow.
rerun-incomplete: true
quiet: [rules, host, reason]
