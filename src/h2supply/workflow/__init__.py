"""What the Snakefile and its scripts need from the library. Nothing here imports Snakemake."""
