"""Where long work runs: on local cores or a cluster, with progress shown and finished work kept."""
