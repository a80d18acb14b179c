# The paper's settings. docs/configuration.md explains every key.

results: results
seeds: 20
horizon: 51000 # 8 episodes; 7 would be 25400
reference_period: 1500 # where log-log plots and slopes begin

loans: null # the licensed file; without it a stand-in is generated
monthly_discount: 0.0012
stand_in: { rows: 208085, seed: 0 }

# Shared by every variant of Algorithm 1. A market or a policy may override any of them.
algorithm1:
  first_episode: 200
  smoothness: 2 # m
  exploration_exponent: noise # (2m+1)/(4m-1)
  exploration_factor: null # d
  kernel_order: 4
  kernel_cut: 1.0
  bandwidth: null # 6 B / 6.5
  window: null # B
  solver: newton
  residuals: in_sample
  cross_validate: false

policies:
  tdnn: { title: TDNN, settings: { scale_factor: 1.0, scale_ratio: 2.0 } }
  dnn: { title: DNN, settings: { scale_factor: 1.0 } }
  linear: { title: Linear }
  rmlp2: { title: RMLP-2 }
  # The rest run only in the tournament. docs/tournament.md gives their tuned defaults.
  adaptive: { title: Adaptive }
  zooming: { title: Contextual zooming (tuned) }
  abe: { title: ABE (tuned) }
  separable: { title: "Separable demand (ours, tuned)" }
  rmlp2-published: { title: RMLP-2 as published (tuned) }
  explore-then-ucb: { title: Explore-then-UCB (tuned) }
  isotonic: { title: Linear + isotonic }
  isotonic-tdnn:
    title: TDNN + isotonic
    use: isotonic
    settings: { mean: tdnn, residuals: leave_one_out }
  forest: { title: Random forest (tuned), settings: { residuals: leave_one_out } }
  uniform: { title: Uniform prices }
  oracle-fixed-price: { title: "Oracle: best fixed price" }
  oracle-true-form: { title: "Oracle: true form" }

markets:
  synthetic:
    title: Synthetic market
    use: paper
    settings: { n_features: 3, price_max: 6.5, curvature: 2.0, noise_half_width: 0.5, noise_power: 1 }
    algorithm1: { window: 1.0 }
  auto_loan:
    title: Auto loans
    unit: log price
    offers: loans
    calibration:
      price_scale: log
      price_unit: 1000
      trim: 0.01
      clusters: 20
      intercept: false
      terms: squares
      noise_half_width: 3
      noise_power: 4
      price_max: 6
      probability_floor: 0.0001
      ridge: 0.01
      folds: 5
      seed: 0
    algorithm1: { exploration_exponent: features } # (d+4)/(d+8)
  apples:
    title: Ecolabelled apples
    unit: dollars
    offers: apples
    calibration:
      price_scale: linear
      clusters: 2
      intercept: true
      terms: both
      noise_half_width: fit
      price_max: fit
    algorithm1: { exploration_exponent: features }
  linear: { title: Linear mean }
  non_additive: { title: Non-additive }
  discontinuous: { title: Discontinuous }
  two_humped: { title: Two-humped noise }
  sparse: { title: 3 of 10 features }
  uneven_noise: { title: Uneven noise }

# Table 1 computes exponents at these values of d and m.
rates:
  features: [1, 3, 4, 10]
  smoothness: [2, 4]

# The paper's words, as numbers.
claims:
  confidence: 0.95
  much_smaller: 0.2
  slope_tolerance: 0.05
  stalled: 0.1
  noise_tolerance: 0.05

tournament:
  seeds: 6
  policies: all
  markets: all

ablation:
  seeds: 4
  markets: [non_additive, discontinuous, two_humped]
  without: [interactions, metric, jumps, evidence, noise_shape, caution, optimism, exploration]
