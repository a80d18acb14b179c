"""One thin command per pipeline stage. These are internal to the workflow."""
