site_name: domsolve
site_description: Exact solvers for domination problems on graphs
use_directory_urls: false
hooks: [docs/home.py]
exclude_docs: |
  home.py
  __pycache__/

theme:
  name: material
  font: false  # the site loads nothing from elsewhere
  features: [navigation.sections, navigation.footer, search.highlight]

extra_css: [style.css]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 4}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: true
            docstring_section_style: list

nav:
  - Home: index.md
  - tutorial.md
  - glossary.md
  - Guides:
      - guides/set-cover.md
      - guides/facility-location.md
      - guides/coordinates.md
      - guides/sensor-placement.md
      - guides/pmu-placement.md
      - guides/virtual-backbone.md
      - guides/critical-nodes.md
      - guides/conjectures.md
      - guides/queens.md
      - guides/pictures.md
      - guides/certificates.md
      - guides/long-runs.md
  - Reference:
      - reference/options.md
      - reference/variants.md
      - reference/families.md
      - reference/formats.md
      - reference/commands.md
      - reference/python.md
      - reference/api.md
      - reference/backends.md
      - reference/certificates.md
      - reference/checkpoints.md
      - reference/dependencies.md
  - Results:
      - benchmarks.md
      - new-values.md
  - Internals:
      - architecture.md
      - contributing.md
      - extending.md
