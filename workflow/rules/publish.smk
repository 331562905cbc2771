rule report:
    """Gather the tables, draw the figures and the page, and put them in place of the last build.

    Snakemake deletes a job's outputs before it runs, and may lose one marked `update` on a full disk.
    So the output is a receipt, and the files under results/ are replaced only once all are written.
    """
    input:
        index=shard_index,
        inputs=rules.fetch.output.inputs,
        stages=core_stages,
        analyses=chosen_analyses,
        trigger=trigger("report"),
    output:
        receipt="results/intermediate/report/published.json",
    log:
        "results/intermediate/report/report.log",
    params:
        **plan.params_of("report", settings),
        map=lambda _: plan.map_checksum(settings),
    threads: 2
    resources:
        mem_mb=plan.whole_batch_memory,
        runtime=plan.whole_batch_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/report.py"


rule result:
    """Let a target or another rule ask for a published file by name. It runs nothing and deletes nothing."""
    input:
        finished_build,
    output:
        "results/{file}",
    wildcard_constraints:
        file=r"report\.html|manifest\.json|(tables|figures)/.+",
    localrule: True
