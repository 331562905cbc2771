from stablepop.build.job import job

with job(snakemake.log[0]):
    from stablepop.build import computing

    params = snakemake.params
    computing.core_stage(params.step, snakemake.input.populations, snakemake.output.folder, params.settings)
