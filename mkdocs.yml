site_name: pbenc
site_dir: build/site
strict: true
use_directory_urls: false  # so that the built site also opens from disk
exclude_docs: tools/
hooks: [docs/tools/root_pages.py]
watch: [README.md, CHANGELOG.md, CONTRIBUTING.md]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            force_inspection: true  # some classes are compiled, and some are loaded on first use
            extensions: [docs/tools/doctests.py]
            inherited_members: true
            filters: ["!^_", "^__getitem__$"]
            members_order: source
            merge_init_into_class: true
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            docstring_section_style: list
            docstring_options: {warn_unknown_params: false, warn_missing_types: false, returns_multiple_items: false}

nav:
  - Home: index.md
  - Start:
      - tutorial.md
      - choosing.md
      - recipes.md
      - terms.md
  - Use:
      - Solver: solver.md
      - Encoder: api.md
      - compat: pysat.md
      - models.md
      - solving.md
      - proofs.md
      - testing.md
      - platforms.md
  - Files:
      - command.md
      - formats.md
      - lp.md
      - minizinc.md
  - Reference:
      - reference/solver.md
      - reference/encoder.md
      - reference/model.md
      - reference/compat.md
      - reference/testing.md
  - How it works:
      - encodings.md
      - presolve.md
      - optimiser.md
      - benchmarks.md
  - Project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - architecture.md
