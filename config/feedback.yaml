# Prices and plans that agree with each other. See docs/feedback.md.
#   snakemake -j4 all --configfile config/feedback.yaml

run: sweden-feedback
use: planned-grid # congestion gives the electrolysers' place and hours something to change
demand: {scale: 2}

replace: [scenarios]
scenarios:
  one-pass: {use: seasonal}
  repeated: {use: seasonal, feedback: {rounds: 5, flexible: false}}
  flexible: {use: seasonal, feedback: {rounds: 5}}
