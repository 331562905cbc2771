rule life_table:
    """Life tables for each sex."""
    input:
        populations=shard_populations,
        index=ancient(rules.clean.output.index),
        trigger=trigger("life_table"),
    output:
        folder=directory("results/intermediate/life_table/{shard}"),
    log:
        "results/intermediate/life_table/{shard}.log",
    params:
        **plan.params_of("life_table", settings),
    group:
        "shard"
    # The analyses across locations wait for these steps of every shard.
    priority: 1
    resources:
        mem_mb=plan.shard_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/core_stage.py"


use rule life_table as matrix with:
    """The female Leslie matrix and the rates of reproduction."""
    input:
        populations=shard_populations,
        stages=made_by("life_table"),
    output:
        folder=directory("results/intermediate/matrix/{shard}"),
    log:
        "results/intermediate/matrix/{shard}.log",
    params:
        **plan.params_of("matrix", settings),


use rule life_table as roots with:
    """All roots of the matrix, and Lotka's real root."""
    input:
        populations=shard_populations,
        stages=made_by("life_table", "matrix"),
    output:
        folder=directory("results/intermediate/roots/{shard}"),
    log:
        "results/intermediate/roots/{shard}.log",
    params:
        **plan.params_of("roots", settings),


use rule life_table as stable with:
    """The stable population, and how far the observed one is from it."""
    input:
        populations=shard_populations,
        stages=made_by("life_table", "matrix", "roots"),
    output:
        folder=directory("results/intermediate/stable/{shard}"),
    log:
        "results/intermediate/stable/{shard}.log",
    params:
        **plan.params_of("stable", settings),


rule analyses:
    """The chosen analyses that take one location at a time. Only those that are out of date are computed."""
    input:
        populations=shard_populations,
        stages=made_by(*CORE_STAGES),
    output:
        receipt="results/intermediate/analyses/{shard}.json",
    log:
        "results/intermediate/analyses/{shard}.log",
    params:
        analyses=lambda _: plan.analyses(chosen("shard"), settings),
    group:
        "shard"
    resources:
        mem_mb=plan.shard_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/analyses.py"


rule across:
    """One of the chosen analyses that take all locations together, or `all` that are out of date."""
    input:
        populations=all_populations,
        stages=core_stages,
    output:
        receipt="results/intermediate/across/{analysis}.json",
    log:
        "results/intermediate/across/{analysis}.log",
    params:
        analyses=lambda job: plan.analyses(chosen("all") if job.analysis == "all" else [job.analysis], settings),
    priority: 1
    resources:
        mem_mb=plan.whole_batch_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/analyses.py"
