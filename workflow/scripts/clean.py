from stablepop.build.job import importing, job

with job(snakemake.log[0]):
    with importing():
        from stablepop.build import cleaning

    params = snakemake.params
    cleaning.run(
        snakemake.input.inputs,
        snakemake.output.index,
        params.settings,
        params.code,
        snakemake.threads,
        params.at_once,
    )
