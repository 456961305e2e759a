"""Running whole jobs: settings from job files, work on all cores, and output folders."""
