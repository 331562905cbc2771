"""Input functions. They return literal paths, so that the prefix of a `module` applies to them."""

from pathlib import Path

from stablepop.declarations import CORE_STAGES, declarations

# Recorded with each job. The jobs run in the environment that stablepop is installed in.
ENVIRONMENT = "../../environment.yml"

OPTIONAL = {name: each for name, each in declarations().items() if each.optional}


wildcard_constraints:
    shard=r"\d+|pooled",


def results_folder():
    return Path(checkpoints.fetch.rule.output.inputs).parents[2]


def trigger(step):
    """A file that turns new when a step must run for a reason that Snakemake cannot see."""
    return lambda _: local(plan.trigger(step, results_folder(), settings, check=workflow.is_main_process))


def shards():
    """Waiting for both checkpoints is what spares the jobs after an unchanged one."""
    checkpoints.fetch.get()
    return plan.shards(checkpoints.clean.get().output.index)


def populations(_):
    return [f"results/intermediate/clean/{shard}/populations.parquet" for shard in shards()]


def core_stages(_):
    return [f"results/intermediate/{stage}/{shard}" for shard in shards() for stage in CORE_STAGES]


def chosen_analyses(_):
    return [
        f"results/intermediate/{name}/{shard}"
        for name in settings["analyses"]
        for shard in (shards() if OPTIONAL[name].scope == "shard" else ["all"])
    ]


def shard_index(_):
    shards()
    return "results/intermediate/clean/index.json"


def finished_build(_):
    shards()
    return "results/intermediate/report/published.json"
