from stablepop.build.job import job

with job(snakemake.log[0]):
    from stablepop.build import fetching

    fetching.run(snakemake.output.inputs, snakemake.params.settings, refresh=snakemake.params.refresh)
