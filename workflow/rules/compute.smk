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
        stage="life_table",
        settings=plan.settings_for("life_table", settings),
        code=plan.code_of("life_table"),
    group:
        "shard"
    resources:
        mem_mb=plan.shard_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/core_stage.py"


rule matrix:
    """The female Leslie matrix and the rates of reproduction."""
    input:
        populations=shard_populations,
        stages=[rules.life_table.output.folder],
    output:
        folder=directory("results/intermediate/matrix/{shard}"),
    log:
        "results/intermediate/matrix/{shard}.log",
    params:
        stage="matrix",
        settings=plan.settings_for("matrix", settings),
        code=plan.code_of("matrix"),
    group:
        "shard"
    resources:
        mem_mb=plan.shard_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/core_stage.py"


rule roots:
    """All roots of the matrix, and Lotka's real root."""
    input:
        populations=shard_populations,
        stages=[rules.life_table.output.folder, rules.matrix.output.folder],
    output:
        folder=directory("results/intermediate/roots/{shard}"),
    log:
        "results/intermediate/roots/{shard}.log",
    params:
        stage="roots",
        settings=plan.settings_for("roots", settings),
        code=plan.code_of("roots"),
    group:
        "shard"
    resources:
        mem_mb=plan.shard_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/core_stage.py"


rule stable:
    """The stable population, and how far the observed one is from it."""
    input:
        populations=shard_populations,
        stages=[rules.life_table.output.folder, rules.matrix.output.folder, rules.roots.output.folder],
    output:
        folder=directory("results/intermediate/stable/{shard}"),
    log:
        "results/intermediate/stable/{shard}.log",
    params:
        stage="stable",
        settings=plan.settings_for("stable", settings),
        code=plan.code_of("stable"),
    group:
        "shard"
    resources:
        mem_mb=plan.shard_memory,
        runtime=plan.shard_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/core_stage.py"


for analysis in OPTIONAL.values():
    by_shard = analysis.scope == "shard"
    folder = f"results/intermediate/{analysis.name}/{'{shard}' if by_shard else 'all'}"

    rule:
        """An optional analysis, as its declaration describes it."""
        name:
            analysis.name
        input:
            populations=shard_populations if by_shard else all_populations,
            stages=[f"results/intermediate/{stage}/{{shard}}" for stage in CORE_STAGES] if by_shard else core_stages,
        output:
            folder=directory(folder),
        log:
            f"{folder}.log",
        params:
            stage=analysis.name,
            settings=plan.settings_for(analysis.name, settings),
            code=plan.code_of(analysis.name),
        group:
            "shard" if by_shard else None
        resources:
            mem_mb=plan.shard_memory if by_shard else plan.whole_batch_memory,
            runtime=plan.shard_minutes,
        conda:
            ENVIRONMENT
        script:
            "../scripts/analysis.py"
