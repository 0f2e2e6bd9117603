# Snakemake applies this profile to every run of the workflow.
rerun-incomplete: true
nolock: true # rules/common.smk takes a lock that a killed run does not leave behind
scheduler: greedy
quiet: [rules, host, reason]
