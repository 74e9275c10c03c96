title: "tailgini: tail risk from five papers"
author: the tailgini developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "README.md", "worksheets", "**/.ipynb_checkpoints"]

execute:
  # tools/site/book_site.py executes every notebook on every build, on all cores.
  # Jupyter Book's own runner would repeat that, one notebook at a time.
  execute_notebooks: "off"
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, dollarmath]

bibtex_bibfiles: [chapters/references.bib]

repository:
  branch: main

html:
  home_page_in_navbar: true
  extra_footer: Text under CC BY 4.0, code under MIT; the data keep their own terms.

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
  local_extensions:
    tools.site.book_site: .
    tools.site.search_index: .
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_cite_id: "{key}"
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    default_role: literal
    # Without a default mode the theme logs an error on a first visit.
    html_context: {default_mode: auto}
    html_css_files: [book.css]
    html_js_files: [page.js, print.js]
    html_static_path: [chapters/_static]
    myst_heading_anchors: 4
    napoleon_attr_annotations: false
    napoleon_use_ivar: true
    napoleon_use_param: false
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    nb_render_markdown_format: myst
    # Dashes only: warnings quote code, which must keep its straight quotes.
    smartquotes_action: D
    templates_path: [tools/site/templates]
