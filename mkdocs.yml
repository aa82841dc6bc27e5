site_name: bimcheck
site_description: Checks the anchorage of steel embedments in IFC models and DXF drawings
site_dir: build/site
# Plain file names, so that the site can be read from a folder with no server.
use_directory_urls: false

# The manual needs no network. This theme carries its own fonts, but would fetch the highlighter.
theme:
  name: readthedocs
  highlightjs: false
extra_css: [manual.css]

# The folder is also an installed package.
exclude_docs: |
  *.py
  __pycache__/

# Anchors keep their Greek letters, as they do where a Git host shows the pages.
markdown_extensions:
  - toc:
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - index.md
      - install.md
      - tutorial.md
      - upgrading.md
  - How to:
      - exporting.md
      - drawings.md
      - views.md
      - loads.md
      - reactions.md
      - post-installed.md
      - typed.md
      - nightly.md
  - Reference:
      - commands.md
      - settings.md
      - findings.md
      - doubts.md
      - reports.md
      - results.md
      - api.md
      - glossary.md
  - Theory:
      - provisions.md
      - measuring.md
      - flexible-plates.md
      - reinforcement.md
      - validation.md
  - Develop:
      - architecture.md
      - plugins.md
      - developing.md
      - benchmarks.md
