site_name: pathproof
site_dir: build/site
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            heading_level: 3
            filters: ["!^_"]
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            separate_signature: true
            show_signature_annotations: true
            show_labels: false
            show_source: false
nav:
  - index.md
  - Guides:
      - guides/router-to-report.md
      - guides/maintenance.md
      - guides/ci.md
      - guides/congestion.md
      - guides/pricing.md
      - tutorial.md
  - Your network:
      - networks.md
      - formats.md
      - routers.md
      - areas.md
      - inventory.md
      - diff.md
  - Asking a question:
      - shell.md
      - pairs.md
      - expressions.md
      - groups.md
  - Resilience:
      - routing.md
      - assess.md
      - report.md
      - worst.md
      - utilization.md
      - availability.md
      - tune.md
      - protect.md
  - Attacks and trust:
      - cut.md
      - degrade.md
      - route.md
      - seclude.md
      - profiles.md
      - attest.md
      - tor.md
      - sweep.md
  - Answers:
      - answers.md
      - maps.md
      - proofs.md
  - Python:
      - python.md
      - reference.md
  - Background:
      - glossary.md
      - other-tools.md
      - benchmarks.md
      - architecture.md
