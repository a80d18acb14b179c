"""From the config to the jobs that it asks for."""
