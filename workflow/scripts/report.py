from stablepop.build.job import importing, job

# The processes that draw figures may import this file again.
if __name__ == "__main__":
    with job(snakemake.log[0]):
        with importing():
            from stablepop.build import reporting

        reporting.run(
            snakemake.output.receipt, snakemake.input.analyses, snakemake.params.settings, snakemake.threads
        )
