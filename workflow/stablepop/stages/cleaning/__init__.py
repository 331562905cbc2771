"""The steps of `clean`, from single observations to batches of sound populations."""
