# How do the paper's four policies fare as the features and the noise's smoothness grow?
# snakemake --cores 2 experiments --configfile config/growth.yaml
markets:
  bowl:
    title: The paper's bowl
    use: random_utility
    settings: { price_max: auto }
    algorithm1: { window: 1.0 } # as on the paper's market

experiments:
  growth:
    market: bowl
    policies: [tdnn, dnn, linear, rmlp2]
    reference: tdnn
    seeds: 10
    vary:
      market.n_features: [1, 2, 3, 5, 10]
      market.smoothness: [2, 4]
  # Above, the policies assume the paper's smoothness of 2. Here they assume more.
  assumed:
    market: bowl
    policies: [tdnn, dnn, linear, rmlp2]
    reference: tdnn
    seeds: 10
    vary:
      algorithm1.smoothness: [2, 4, 6]
      market.smoothness: [2, 4]
