"""Input functions. They return literal paths, so that the prefix of a `module` applies to them."""

from pathlib import Path

from stablepop.settings.declarations import CORE_STAGES, declarations

# Used with `--sdm conda`. Without it, the jobs run in the environment that stablepop is installed in.
ENVIRONMENT = "../envs/jobs.yaml"

OPTIONAL = {name: each for name, each in declarations().items() if each.optional}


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


def shown_in_snakemakes_report(_):
    """The page, the figures and the indicators, for `snakemake --report`. A build does not wait for them."""
    if workflow.executor_plugin or not (results_folder() / "manifest.json").exists():
        return []
    patterns = ["{name,report}.html", "figures/{name}.png", "tables/{name,indicators|problems}.csv"]
    return report("results", patterns=patterns, category="Results", labels={"name": "{name}"})
