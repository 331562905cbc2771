"""Life tables, Leslie matrices, their roots and stable populations for every country and year.

fetch → clean → life_table → matrix → roots → stable → further analyses → report
"""

from snakemake.utils import min_version

min_version("9.27")

from stablepop.build import lock, plan, secrets

settings = plan.settings(config)
secrets.keep_from_snakemake(workflow, config, settings)


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        finished_build,
        shown_in_snakemakes_report,


include: "workflow/rules/prepare.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/publish.smk"


plan.make_python_callable()
plan.make_triggers(results_folder())
if workflow.is_main_process:
    plan.forget_incomplete(results_folder())


onstart:
    plan.check_map(settings)
    lock.hold()
