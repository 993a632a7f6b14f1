"""What the workflow computes: methods compared, tasks, real-data studies and claims."""
