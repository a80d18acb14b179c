# The default solver takes longer to pick the next job than most of these jobs take to run.
scheduler: greedy
scheduler-subsample: 32
rerun-incomplete: true
# Progress and the causes of failures, in place of an account of each job.
logger: pricelearn
