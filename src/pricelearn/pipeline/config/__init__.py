"""The shape of config/config.yaml. Unknown keys and impossible values are errors."""
