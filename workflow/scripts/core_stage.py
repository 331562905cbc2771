from stablepop.build.job import importing, job

with job(snakemake.log[0]):
    with importing():
        from stablepop.build import computing

    params = snakemake.params
    computing.core_stage(params.step, snakemake.input.populations, snakemake.output.folder, params.settings)
