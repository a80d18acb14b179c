"""The policy `adaptive`: what to quote, given the models of demand."""
