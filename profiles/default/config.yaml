# The default solver takes longer to pick the next job than most of these jobs take to run.
scheduler: greedy
scheduler-subsample: 32
rerun-incomplete: true
