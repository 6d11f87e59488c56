"""Long work in shards: on threads or a cluster, with a file from which to resume."""
