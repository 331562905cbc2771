"""Input functions. They return literal paths, so that the prefix of a `module` applies to them."""

import sys
from pathlib import Path

from stablepop.settings.declarations import CORE_STAGES, declarations

# Used with `--sdm conda`. Without it, the jobs run in the environment that stablepop is installed in.
ENVIRONMENT = "../envs/jobs.yaml"


wildcard_constraints:
    shard=r"\d+|pooled",


def results_folder():
    return Path(checkpoints.fetch.rule.output.inputs).parents[2]


def trigger(step):
    """A file that turns new when a step must run for a reason that Snakemake cannot see."""
    return lambda _: local(plan.trigger(step, results_folder(), settings, check=workflow.is_main_process))


def previewing():
    """Whether a dry run or a graph is asked for before `clean` has made any shard."""
    showing = workflow.dryrun or workflow.executor_plugin is None
    return showing and not Path(checkpoints.clean.rule.output.index).exists()


def jobs_at_once():
    """A cluster is taken to have room for all."""
    here = workflow.is_main_process and workflow.local_exec
    return (here and workflow.resource_settings.cores) or sys.maxsize


def shards():
    """Waiting for both checkpoints is what spares the jobs after an unchanged one."""
    if previewing():
        return ["0"]
    checkpoints.fetch.get()
    return plan.shards(checkpoints.clean.get().output.index)


def shard_populations(wildcards):
    return [] if previewing() else f"results/intermediate/clean/{wildcards.shard}/populations.parquet"


def all_populations(_):
    files = [f"results/intermediate/clean/{shard}/populations.parquet" for shard in shards()]
    return [] if previewing() else files


def made_by(*stages):
    return [f"results/intermediate/{stage}/{{shard}}" for stage in stages]


def core_stages(_):
    return [f"results/intermediate/{stage}/{shard}" for shard in shards() for stage in CORE_STAGES]


def chosen(scope):
    return [name for name in settings["analyses"] if declarations()[name].scope == scope]


def chosen_analyses(_):
    """With one shard an analysis takes less time than a job's start, so those across locations share one."""
    by_shard = shards() if chosen("shard") else []
    across = ["all"] if len(shards()) == 1 and chosen("all") else chosen("all")
    return [
        *(f"results/intermediate/analyses/{shard}.json" for shard in by_shard),
        *(f"results/intermediate/across/{name}.json" for name in across),
    ]


def shard_index(_):
    shards()
    return "results/intermediate/clean/index.json"


def finished_build(_):
    shards()
    return "results/intermediate/report/published.json"


def shown_in_snakemakes_report(_):
    """The page, the figures and the indicators, for `snakemake --report`. A build does not wait for them."""
    if workflow.executor_plugin or not (results_folder() / "manifest.json").exists():
        return []
    patterns = ["{name,report}.html", "figures/{name}.png", "tables/{name,indicators|problems}.csv"]
    return report("results", patterns=patterns, category="Results", labels={"name": "{name}"})
