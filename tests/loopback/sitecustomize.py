"""Python imports this at its start when this folder is on PYTHONPATH, as it is for all that tests start."""

import loopback_only

loopback_only.install()
