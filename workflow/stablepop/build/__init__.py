"""What the rules run, and how a build is kept on disk: shards, digests, gathering and publishing."""
