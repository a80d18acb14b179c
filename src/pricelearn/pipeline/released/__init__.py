"""This exists for the project folders that releases up to commit 906bac0 wrote.

Their Snakefiles import `pipeline/workflow.py`, and their rules name a stage and pass files without
names. The code here turns that into today's jobs, and only their rules use it.
"""
