# The manual as a site. Build it with tools/docs, which gathers the sources and sets the two variables.
site_name: Manyways
docs_dir: !ENV MANUAL_SOURCES
site_dir: !ENV MANUAL_SITE
strict: true
# Links name files, so that the site works without a web server.
use_directory_urls: false

theme:
  name: material
  custom_dir: theme
  # The theme would fetch its fonts from the network.
  font: false
  features: [navigation.sections]
extra_css: [manual.css]
extra:
  generator: false

plugins:
  - search:
      separator: '\W+'

markdown_extensions:
  - pymdownx.highlight:
      extend_pygments_lang:
        - { name: textproto, lang: python }
  - pymdownx.superfences
  # A line that begins with a node's name, such as #4, is not a heading.
  - pymdownx.saneheaders
  - toc:
      permalink: true
      # The same anchors as on GitHub.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

nav:
  - Home: index.md
  - Tutorial:
      - Tutorial: tutorial.md
  - How-to guides:
      - Building a project: building.md
      - Finding bugs: finding-bugs.md
      - Exploring: exploring.md
      - Testing code that you already have: foreign-code.md
      - Linearizability: linearizability.md
      - Reports: reports.md
      - Comparing runs: comparing.md
      - Cluster simulation: clusters.md
      - Deploying: deploying.md
      - Changing a cluster: changing-a-cluster.md
      - Recording and replay: traces.md
      - Viewing a trace: viewing.md
      - Postmortems: postmortem.md
      - Trying a fix: carrying-on.md
      - Extending Manyways: extending.md
  - Reference:
      - Writing a protocol: api.md
      - Byte streams: streams.md
      - "Foreign code: calls and limits": foreign-calls.md
      - API reference: reference/index.html
      - Running: running.md
      - Scenarios: scenarios.md
      - Faults: faults.md
      - Two builds in one run: two-builds.md
      - Networks: networks.md
      - CPU time: cpu-time.md
      - Network files: network-files.md
      - Churn: churn.md
      - The debugger: debugger.md
      - Disks on sockets: disks.md
      - The wire format: wire.md
      - The trace format: trace-format.md
      - The child protocol: child-protocol.md
      - Toolchains: toolchains.md
      - Contributing: contributing.md
      - Glossary: glossary.md
  - Explanation:
      - Architecture: architecture.md
      - Performance: performance.md
      - Fidelity: fidelity.md
      - Findings: findings.md
      - Raft: raft.md
      - Kademlia: kademlia.md
      - Name resolution: pnrp.md
