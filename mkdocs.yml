site_name: schedlab
site_dir: build/site
strict: true
use_directory_urls: false # so that the pages also open from the disk
hooks: [docs/site_hooks.py]
exclude_docs: site_hooks.py

theme:
  name: material
  font: false # would be fetched from the internet
  features: [content.code.copy, navigation.sections, search.highlight]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [platform, instances, solvers]
          options:
            preload_modules: [schedlab_instances, schedlab_solvers]
            show_root_heading: true
            show_source: false
            separate_signature: true
            show_signature_annotations: true
