"""Counting points over all subspaces of one space, in shards."""
