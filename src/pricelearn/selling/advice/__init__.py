"""From a log of quotes to prices, their support, and the value of a rule; see docs/advice.md."""
