"""Hand addresses in full to the job that downloads them.

Snakemake writes its config, its params and its command line to files. So these get the addresses without
their secrets, which travel in the environment.
"""

import json
import os
import sys
from typing import Any

from stablepop.addresses import Address, censored, each_text, identity, texts, without_login
from stablepop.settings import Settings

_KEY = "secrets"
_VARIABLE = "STABLEPOP_SECRETS_"


def packed(settings: Settings) -> dict[str, Any]:
    """Settings that may be written down, with the name of the variable that holds what they lack.

    That name changes with a token, since another token may mean another file.
    """
    secrets = _of(settings)
    plain = each_text(dict(settings), str)
    if not secrets:
        return plain
    name = identity(" ".join(map(identity, secrets))).upper()
    os.environ[_VARIABLE + name] = json.dumps({address: address.full for address in secrets})
    return plain | {_KEY: name}


def unpacked(settings: Settings) -> dict[str, Any]:
    full = json.loads(os.environ.get(f"{_VARIABLE}{settings.get(_KEY)}", "{}"))
    own = {key: value for key, value in settings.items() if key != _KEY}
    return each_text(own, lambda text: Address(text, full[text]) if text in full else text)


def keep_from_snakemake(workflow: Any, config: dict[str, Any], settings: Settings) -> None:
    """Take the secrets out of what Snakemake logs, and of what it passes to scripts and to a cluster."""
    secrets = sorted(_of(settings), key=lambda address: -len(address.full))

    def hidden(text: str) -> str:
        for address in secrets:
            text = text.replace(address.full, address)
        return text

    by_text = {address.full: address for address in secrets}
    config.update(each_text(config, lambda text: by_text.get(text) or without_login(text)))
    config.update({key: settings[key] for key in ("checksums", "prefer") if key in config})
    sys.argv[1:] = [censored(hidden(word)) for word in sys.argv[1:]]
    given = workflow.config_settings
    given.config_args = each_text(given.config_args, hidden)
    if by_text and workflow.executor_plugin is None:
        # `snakemake --report` would print the config files as they are.
        workflow.configfiles.clear()


def _of(settings: Settings) -> list[Address]:
    return [text for text in texts(dict(settings)) if isinstance(text, Address)]
