site_name: northsea-p2h
site_description: Cost maps and supply curves for hydrogen and electricity from offshore wind
strict: true
use_directory_urls: false   # so that the built manual opens from a disk

theme:
  name: readthedocs
  highlightjs: false        # it would be fetched from another site

nav:
  - index.md
  - Start:
      - tutorial.md
      - recipes.md
      - glossary.md
  - Tasks:
      - places.md
      - analyses.md
      - sensitivity.md
      - uncertainty.md
      - report-and-gis.md
      - downloads.md
      - python.md
  - Reference:
      - scenarios.md
      - inputs.md
      - assumptions.md
      - outputs.md
      - built-in-data.md
      - api.md
  - Method:
      - model.md
      - north-sea-2026.md
      - wakes.md
      - hourly-wind.md
      - hourly-operation.md
      - pipelines.md
      - maintenance.md
      - cash-flow.md
      - validation.md
      - performance.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            filters: ["!^_", "!^model_", "!^data$", "!^parse$"]
            inherited_members: true
            show_bases: false
            show_source: false
