checkpoint fetch:
    """Download the remote sources, and list every input file with its checksum."""
    input:
        trigger=trigger("fetch"),
    output:
        inputs="results/intermediate/fetch/inputs.json",
    log:
        "results/intermediate/fetch/fetch.log",
    params:
        **plan.params_of("fetch", settings),
        content=lambda _: plan.local_checksums(settings),
        # Snakemake does not track a param that takes `input`, so the flag alone reruns nothing.
        refresh=lambda _, input: settings["refresh"],
    resources:
        mem_mb=500,
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/fetch.py"


checkpoint clean:
    """Read the inputs, split the locations into shards, and put each population on one age grid.

    The shards lie beside the index, and are rewritten only when their content changes.
    """
    input:
        inputs=rules.fetch.output.inputs,
        trigger=trigger("clean"),
    output:
        index="results/intermediate/clean/index.json",
    log:
        "results/intermediate/clean/clean.log",
    params:
        **plan.params_of("clean", settings),
        # Not tracked either, so that another number of cores reruns nothing.
        at_once=lambda _, input: jobs_at_once(),
    threads: 2
    resources:
        mem_mb=plan.whole_batch_memory,
        runtime=plan.whole_batch_minutes,
    conda:
        ENVIRONMENT
    script:
        "../scripts/clean.py"
