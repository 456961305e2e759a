"""What people touch: the command line, batch runs and reports."""
