"""From stored runs to tables, figures and verdicts. Nothing here simulates."""
