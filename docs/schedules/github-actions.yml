# Copy to .github/workflows/ in a clone of stablepop whose config/config.yaml names your sources.
name: Rebuild
on:
  schedule:
    # Twice a week, since GitHub drops a cache that has lain unused for seven days.
    - cron: "17 5 * * 1,4"
  workflow_dispatch:
concurrency: rebuild
permissions:
  contents: read
jobs:
  rebuild:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # The last build is what `changes` compares with, and holds the downloads.
      - uses: actions/cache@v4
        with:
          path: |
            results
            .snakemake
          key: build-${{ github.run_id }}
          restore-keys: build-
      - run: make run ARGS=--refresh
        # Only hmd:... and hfd:... need these. Their downloads lie in the cache above, so keep the repository private.
        env:
          HMD_USER: ${{ secrets.HMD_USER }}
          HMD_PASSWORD: ${{ secrets.HMD_PASSWORD }}
          HFD_USER: ${{ secrets.HFD_USER }}
          HFD_PASSWORD: ${{ secrets.HFD_PASSWORD }}
      - uses: actions/upload-artifact@v4
        with:
          name: results
          path: |
            results
            !results/intermediate
