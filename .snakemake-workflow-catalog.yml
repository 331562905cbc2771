usage:
  mandatory-flags:
    desc: The rules import the package stablepop, so install it beside Snakemake first, with `pip install` and this repository's git address.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
