"""Chen, Chen, Gao and Li (2024), in the paper's order. Equations have the numbers of that version.

    Section 2      policies/       Algorithm 1, and the four policies that are made from it
    2.1 to 2.3     estimators/     DNN and TDNN, the noise's distribution, and the price
    4.1            synthetic.py    the synthetic market
    4.2            loans/          the auto loans, and their stand-in
    4.2            calibration/    the market that is fitted to them
    Figures 1-5    figures/
    Table 1        tables/
    1.2 and 4      claims/         the verdict on each claim
    Section 3      theory/         the theorems' rates and assumptions, measured

sensitivity/ and loans_study/ ask how the results depend on what the paper leaves open.
"""
