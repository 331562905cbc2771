from stablepop.build.job import job

with job(snakemake.log[0]):
    from stablepop.build import analysing

    analysing.run(snakemake.output.receipt, snakemake.input.populations, snakemake.params.analyses)
